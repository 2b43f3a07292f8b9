namespace Gaia.Xm.Core;

/// <summary>What both clustering models share: how far they search, and what a cluster's fit may claim.</summary>
public sealed record ClusteringSettings
{
    [Setting("Clusters further apart than this never merge. It must hold the path of the fastest star.", 0.01, 3600)]
    public double ReachArcsec { get; init; } = 35;

    [Setting("A cluster is compared with so many of the nearest clusters that share no scan with it.", 4, 10_000)]
    public int Candidates { get; init; } = 24;

    [Setting("A group with more detections of one scan on one spot, a few errors wide, stops the cycle.", 2)]
    public int MaxCrowding { get; init; } = 1000;

    [Setting("A group that takes more steps than this stops the cycle, rather than hang it. A step is about a nanosecond.", 1e6)]
    public double MaxSteps { get; init; } = 1e10;

    [Setting("A fit gives no motion if the data alone leave it less sure than this, in mas a year, "
        + "unless the star plainly moves.")]
    public double MaxMotionErrorMas { get; init; } = 120;

    [Setting("A fit gives no parallax if the data alone leave it less sure than this.")]
    public double MaxParallaxErrorMas { get; init; } = 250;
}
