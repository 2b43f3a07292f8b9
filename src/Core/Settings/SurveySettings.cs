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

    [Setting("Learn errors, densities, radii and exposures' offsets from the survey's own repeats. Whatever you set wins.")]
    public bool Learn { get; init; } = true;

    [Setting("The detections of each survey from which it is learnt.", 100, 1_000_000)]
    public int SampleDetections { get; init; } = 30_000;

    [Setting("Laws for the errors of positions, in mas. A row that has none takes the three values above.")]
    public IReadOnlyList<ErrorLaw> PositionErrors { get; init; } = [];

    [Setting("Laws for the scatter of a steady star's magnitudes.")]
    public IReadOnlyList<ErrorLaw> MagErrors { get; init; } = [];

    [Setting("The width of a star's image, at most: no blend is wider, "
        + "and no stray lies further out unless the sky is empty.", 0, 120)]
    public double ImageArcsec { get; init; } = 2.75;

    [Setting("An exposure that lies up to this far from the others is moved onto them; 0 moves none.", 0, 300)]
    public double MaxOffsetArcsec { get; init; }

    [Setting("The usual offset of an exposure, in each coordinate.", 0, 1e6)]
    public double UsualOffsetMas { get; init; }

    [Setting("The scans that usually cover a place. A group counts at least so many; 0 leaves it to count its own.", 0, 1e6)]
    public int Scans { get; init; }

    [Setting("The span of time over which fast stars are followed; 0 takes the data's, rounded up.", 0, 400)]
    public double BaselineYears { get; init; }

    public Observer Observer => new(OrbitScale);

    /// <summary>How far a detection may be moved from where it was given.</summary>
    [Experimental("GaiaXmInternal")]
    public double OffsetMarginArcsec => Learn ? MaxOffsetArcsec : 0;
}
