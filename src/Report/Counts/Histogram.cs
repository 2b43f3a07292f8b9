using System.Text.Json.Nodes;

namespace Gaia.Xm.Report;

/// <summary>Counts in bins, each from its start up to the next one's. The last has no end.</summary>
/// <param name="PerUnit">How many of the whole numbers that were counted make one of the unit that is shown.</param>
internal sealed record Histogram(int[] Starts, long[] Counts, int PerUnit = 1)
{
    public bool SpansDecades => Counts.Max() is var largest && Counts.Any(some => some > 0 && some * 100 < largest);

    /// <summary>Each bin's start, with its count.</summary>
    public JsonObject Summary() => Json.Object(Starts.Select((start, bin) => ($"{(decimal)start / PerUnit}", Counts[bin])));

    /// <summary>For bins of angles in mas: the same in arcseconds if they reach several, and the unit's name.</summary>
    public (Histogram Bins, string Unit) AsAngles() =>
        Starts[^1] / PerUnit >= 3000 ? (this with { PerUnit = 1000 * PerUnit }, "arcsec") : (this, "mas");
}
