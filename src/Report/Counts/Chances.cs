using System.Text.Json.Nodes;

namespace Gaia.Xm.Report;

/// <summary>Probabilities, and how many of their claims should fail. They are summed as whole numbers, so in any order.</summary>
internal sealed class Chances
{
    public const int SurePerMille = 900;

    private const int Certain = 1_000_000, BinPerMille = 50;

    private readonly Frequencies perMille = new(1001);
    private long failures;

    public long Total => perMille.Total;

    public long Doubtful => perMille.Count(0, SurePerMille);

    /// <summary>The sum of 1 − p.</summary>
    public double ExpectedFailures => (double)failures / Certain;

    public Histogram Bins =>
        perMille.Binned([.. Enumerable.Range(0, 1000 / BinPerMille).Select(bin => bin * BinPerMille)]) with { PerUnit = 1000 };

    public void Add(double chance)
    {
        int millionths = (int)(chance * Certain + 0.5);
        perMille.Add(millionths / 1000);
        failures += Certain - millionths;
    }

    public JsonNode? ExpectedSummary() => Json.Number(ExpectedFailures, 3);
}
