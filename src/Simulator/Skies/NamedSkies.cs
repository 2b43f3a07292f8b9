using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>The skies that <c>simulate --sky</c> knows. Densities are in stars for each square arcsecond.</summary>
public static class NamedSkies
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

    internal static FieldPlan[] Plan(SimulationRequest request)
    {
        long total = request.Detections;
        if (total is < 1 or > MaxDetections)
        {
            throw new InputException($"--detections must be from 1 to {MaxDetections}, not {total}.");
        }

        var placer = new FieldPlacer(request.Seed, request.Spurious);
        IEnumerable<FieldPlan> plans = request.Sky switch
        {
            "ordinary" => placer.Fields(total, Populations.Ordinary, MixedDensity),
            "crowded" => placer.Connected(total, Populations.Ordinary, BaadeDensity),
            "movers" => placer.Fields(total, Populations.Mover, _ => 2 * OrdinaryDensity),
            "pairs" => placer.Fields(total, Populations.Pair, _ => OrdinaryDensity / 4),
            "variables" => placer.Fields(total, Populations.Variable, _ => OrdinaryDensity / 4),
            "long-tailed" => placer.Fields(total, Populations.LongTailed, _ => 10 * OrdinaryDensity),
            "thin" => FieldPlacer.WholeSky(total, Populations.Ordinary),
            "spurious" => [.. placer.Fields(total, Populations.Ordinary, MixedDensity), placer.VeryBrightStar()],
            "bright" => placer.Fields(total, BrightAmongOrdinary, _ => OrdinaryDensity),
            "unseen-bright" =>
                [.. placer.Fields(total, Populations.UnseenIfBright, MixedDensity), placer.VeryBrightStar(unseen: true)],
            "flawed" => placer.Lattices(total, FlawedCatalogue.Add),
            "demo" => Demo(placer, total),
            _ when ImagingSkies.Named(request.Sky) is { } survey => !request.Spurious
                ? placer.Images(total, survey)
                : throw new InputException(
                    $"--spurious adds Gaia's artefacts, and '{request.Sky}' is an imaging survey with its own. Leave it out."),
            _ => throw new InputException(
                $"There is no sky '{request.Sky}'.{Spelling.Suggest(request.Sky, Names)} "
                    + $"The skies are {string.Join(", ", Names)}."),
        };
        return [.. plans];
    }

    /// <summary>Every fifth field is ten times denser.</summary>
    private static double MixedDensity(int field) => field % 5 == 4 ? 10 * OrdinaryDensity : OrdinaryDensity;

    private static void BrightAmongOrdinary(FieldBuilder field, Vector3D place)
    {
        Population population = field.Dice.Chance(0.1) ? Populations.Bright : Populations.Ordinary;
        population(field, place);
    }

    private static FieldPlan[] Demo(FieldPlacer placer, long total)
    {
        long Part(int percent) => Math.Max(Transits, (total * percent + 99) / 100);
        return
        [
            .. placer.Fields(Part(40), Populations.Ordinary, MixedDensity),
            .. placer.Lattices(Part(40), FlawedCatalogue.Add),
            .. placer.Fields(Part(10), Populations.Ordinary, _ => BaadeDensity),
            .. placer.Fields(Part(3), Populations.Mover, _ => OrdinaryDensity / 4),
            .. placer.Fields(Part(4), Populations.Pair, _ => OrdinaryDensity / 4),
            .. placer.Fields(Part(3), Populations.Variable, _ => OrdinaryDensity / 4),
            placer.VeryBrightStar(),
        ];
    }
}
