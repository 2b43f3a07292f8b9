namespace Gaia.Xm.Core;

/// <summary>The likelihood model. Its priors also give every cluster's fit, under either model.</summary>
public sealed record LikelihoodSettings
{
    [Setting("The prior density of sources, per square arcsecond.", 1e-9, 1e4)]
    public double SourceDensity { get; init; } = 0.01;

    [Setting("The weights of the three priors on motion and parallax: distant, nearby and very fast stars.", 1e-12, 1)]
    public IReadOnlyList<double> PriorWeights { get; init; } = [1, 0.01, 0.0003];

    [Setting("The dispersion of proper motion under each prior, in mas a year.", 0.001, 1e6)]
    public IReadOnlyList<double> PriorMotionsMas { get; init; } = [15, 300, 4000];

    [Setting("The dispersion of parallax under each prior.", 0.001, 1e5)]
    public IReadOnlyList<double> PriorParallaxesMas { get; init; } = [2, 30, 250];

    [Setting("The width of the flat prior on a source's magnitude.", 1, 100)]
    public double MagRange { get; init; } = 10;

    [Setting("The scatter of magnitudes within a band for three kinds of star: steady, noisy and variable.", 0.001, 100)]
    public IReadOnlyList<double> MagScatters { get; init; } = [0.2, 0.32, 1.2];

    [Setting("The share of stars of each of those kinds.", 1e-12, 1)]
    public IReadOnlyList<double> MagShares { get; init; } = [0.57, 0.4, 0.03];

    [Setting("Within so many errors of a cluster's track, a detection is its neighbour.", 3, 20)]
    public double NeighbourSigmas { get; init; } = 5;

    [Setting("The most rounds of handing each scan's detections back to the clusters.", 0, 100)]
    public int Rounds { get; init; } = 4;

    [Setting("A stray detection's errors are so many times the stated ones.", 1.1, 100)]
    public double StrayErrorFactor { get; init; } = 3;

    [Setting("The share of detections that are strays.", 1e-12, 0.5)]
    public double StrayShare { get; init; } = 0.05;

    [Setting("Detections that belong with no other, false ones above all, per square arcsecond over all scans.", 1e-12, 1e6)]
    public double LoneDensity { get; init; } = 0.001;

    [Setting("The mean and the scatter of most lone detections' magnitudes; empty if they are like any other's.", -40, 60)]
    public IReadOnlyList<double> LoneMags { get; init; } = [];

    [Setting("Sources that shine in one run of scans only, as a share of the others.", 1e-12, 1000)]
    public double TransientShare { get; init; } = 0.01;

    [Setting("Where sources are denser than this, nearby and fast stars are no commoner than they are here.", 1e-9, 100)]
    public double NearbyDensity { get; init; } = 0.01;

    [Setting("A faster motion, in mas a year, counts only if it is tested: any two visits lie on a line.")]
    public double UntestedMotionMas { get; init; } = 500;

    [Setting("Where survey.mag_errors has a law, the share of stars that follow it; the rest are of the three kinds.", 0, 0.999)]
    public double SteadyShare { get; init; } = 0.8;
}
