using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>The skies that <c>simulate --sky</c> knows. Densities are in stars for each square arcsecond.</summary>
internal static class NamedSkies
{
    public const long MaxDetections = 500_000_000;

    private const double OrdinaryDensity = 0.001, BaadeDensity = 0.1;

    /// <summary>About the mean number of transits a star.</summary>
    public const int Transits = 35;

    public static IReadOnlyList<string> Names { get; } =
    [
        "ordinary", "crowded", "movers", "pairs", "variables", "long-tailed", "thin", "spurious", "bright", "unseen-bright",
        "flawed", "demo", .. ImagingSkies.Names,
    ];

    public static bool HasSpurious(string sky) => sky is "spurious" or "bright" or "unseen-bright" or "demo";

    public static bool HasFlaws(string sky) => sky is "flawed" or "demo";

    public static FieldPlan[] Plan(SimulationRequest request)
    {
        long total = request.Detections;
        if (total is < 1 or > MaxDetections)
        {
            throw new InputException($"--detections must be from 1 to {MaxDetections}, not {total}.");
        }

        var layout = new Layout(request.Seed, request.Spurious);
        IEnumerable<FieldPlan> plans = request.Sky switch
        {
            "ordinary" => layout.Fields(total, Populations.Ordinary, MixedDensity),
            "crowded" => layout.Connected(total, Populations.Ordinary, BaadeDensity),
            "movers" => layout.Fields(total, Populations.Mover, _ => 2 * OrdinaryDensity),
            "pairs" => layout.Fields(total, Populations.Pair, _ => OrdinaryDensity / 4),
            "variables" => layout.Fields(total, Populations.Variable, _ => OrdinaryDensity / 4),
            "long-tailed" => layout.Fields(total, Populations.LongTailed, _ => 10 * OrdinaryDensity),
            "thin" => Layout.WholeSky(total, Populations.Ordinary),
            "spurious" => [.. layout.Fields(total, Populations.Ordinary, MixedDensity), layout.VeryBrightStar()],
            "bright" => layout.Fields(total, BrightAmongOrdinary, _ => OrdinaryDensity),
            "unseen-bright" =>
                [.. layout.Fields(total, Populations.UnseenIfBright, MixedDensity), layout.VeryBrightStar(unseen: true)],
            "flawed" => layout.Lattices(total, FlawedCatalogue.Add),
            "demo" => Demo(layout, total),
            _ when ImagingSkies.Named(request.Sky) is { } survey => !request.Spurious
                ? layout.Images(total, survey)
                : throw new InputException(
                    $"--spurious adds Gaia's artefacts, and '{request.Sky}' is an imaging survey with its own. Leave it out."),
            _ => throw new InputException(
                $"There is no sky '{request.Sky}'.{Spelling.Suggest(request.Sky, Names)} The skies are {string.Join(", ", Names)}."),
        };
        return [.. plans];
    }

    /// <summary>Every fifth field is ten times denser.</summary>
    private static double MixedDensity(int field) => field % 5 == 4 ? 10 * OrdinaryDensity : OrdinaryDensity;

    private static void BrightAmongOrdinary(FieldBuilder field, Vector3D place) =>
        (field.Dice.Chance(0.1) ? Populations.Bright : (Population)Populations.Ordinary)(field, place);

    private static FieldPlan[] Demo(Layout layout, long total)
    {
        long Part(int percent) => Math.Max(Transits, (total * percent + 99) / 100);
        return
        [
            .. layout.Fields(Part(40), Populations.Ordinary, MixedDensity),
            .. layout.Lattices(Part(40), FlawedCatalogue.Add),
            .. layout.Fields(Part(10), Populations.Ordinary, _ => BaadeDensity),
            .. layout.Fields(Part(3), Populations.Mover, _ => OrdinaryDensity / 4),
            .. layout.Fields(Part(4), Populations.Pair, _ => OrdinaryDensity / 4),
            .. layout.Fields(Part(3), Populations.Variable, _ => OrdinaryDensity / 4),
            layout.VeryBrightStar(),
        ];
    }
}
