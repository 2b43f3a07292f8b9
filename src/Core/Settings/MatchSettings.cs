namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 4: match candidates and isolated groups.</summary>
public sealed record MatchSettings
{
    [Setting("A detection links to every source this near; one with none links to every detection this near.", 0.01, 120)]
    public double RadiusArcsec { get; init; } = 5;

    [Setting("A group of more detections is cropped: grouped afresh with the next smaller radius.", 1)]
    public int CropAbove { get; init; } = 10_000;

    [Setting("The radii that cropping tries, largest first; those not below the match radius are passed over.", 0.01, 120)]
    public IReadOnlyList<double> CropRadiiArcsec { get; init; } = [4, 3, 2, 1.5];

    [Setting("A suspect detection goes with the group of the nearest sound detection this near.", 0, 10)]
    public double SuspectRadiusArcsec { get; init; } = 1;

    [Setting("A group that is still larger after cropping is rejected as unsolved, rather than exhaust the memory.", 1)]
    public int MaxGroupDetections { get; init; } = 2_000_000;

    [Setting("What the groups leave over is searched for stars up to this fast, in arcseconds a year; 0 for no search.", 0, 100)]
    public double FastestArcsec { get; init; } = 12;
}
