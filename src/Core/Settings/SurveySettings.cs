namespace Gaia.Xm.Core;

/// <summary>How the survey observes.</summary>
public sealed record SurveySettings
{
    [Setting("Along-scan error of a detection that gives none.", 0.001, 1e5)]
    public double AlErrorMas { get; init; } = 60;

    [Setting("Across-scan error of a detection that gives none. With no scan angle, "
        + "the larger of the two holds both ways.", 0.001, 1e5)]
    public double AcErrorMas { get; init; } = 110;

    [Setting("Added in quadrature to an error given in a row.", 0, 1e5)]
    public double ErrorFloorMas { get; init; }

    [Setting("Detections closer in time than this are in one scan, so not of one star. "
        + "Gaia's is half the 106.5 minutes between its telescopes.", 0, 1e7)]
    public double ScanSeconds { get; init; } = 106.5 * 60 / 2;

    [Setting("Each band is a scan of its own, so that a star may be seen in several bands at once.")]
    public bool ScanPerBand { get; init; }

    [Setting("The observer's distance from the Sun over the Earth's: 1.01 at L2.", 0, 1.05)]
    public double OrbitScale { get; init; } = 1.01;

    public Observer Observer => new(OrbitScale);
}
