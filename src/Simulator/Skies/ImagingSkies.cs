namespace Gaia.Xm.Simulator;

/// <summary>The named skies that a camera observes, in place of Gaia.</summary>
internal static class ImagingSkies
{
    private static readonly ImagingSurvey Ground = new() { Bands = ["g", "r"], StatesMagErrors = true };

    private static readonly ImagingSurvey Crowded = Ground with { Density = 10 * Ground.Density };

    private static readonly ImagingSurvey Noisy = Ground with { FalseShare = 0.2, TransientShare = 0.01 };

    private static readonly (string Name, ImagingSurvey Survey)[] Surveys =
    [
        ("ground", Ground),
        ("ground-crowded", Crowded),
        ("understated", Ground with { StatedErrorScale = 0.5 }),
        ("shifted", Ground with { ShiftArcsec = 0.35 }),
        ("shifted-crowded", Crowded with { ShiftArcsec = 0.35 }),
        ("overlaps", Ground with { OverlapShare = 0.15 }),
        ("space", new() { FwhmArcsec = 0.09, SeeingScatter = 0.02, LimitMag = 26, Density = 8, MotionScale = 0.05 }),
        ("radio", new() { FwhmArcsec = 14, SeeingScatter = 0.05, LimitMag = 16, Density = 1e-5, MotionScale = 0 }),
        ("lens", new() { FwhmArcsec = 25, LimitMag = 14, Density = 5e-5, StatesMagErrors = true }),
        ("noisy", Noisy),
        ("noisy-crowded", Noisy with { Density = Crowded.Density }),
        ("fast-stars", Ground with { Exposures = (5, 5), Years = 12, FastShare = 0.03 }),
    ];

    public static IEnumerable<string> Names => Surveys.Select(sky => sky.Name);

    /// <summary>Null for any other name.</summary>
    public static ImagingSurvey? Named(string name) => Array.Find(Surveys, sky => sky.Name == name).Survey;
}
