namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 7: validation. These change no match.</summary>
public sealed record ReportSettings
{
    [Setting("A source that moves more than this in a year has a high proper motion.")]
    public double HighMotionMas { get; init; } = 600;

    [Setting("A parallax is significantly negative when it is this many errors below zero.")]
    public double NegativeParallaxErrors { get; init; } = 3;

    [Setting("The neighbourhood table pairs an earlier source with every present one this near.", 0, 30)]
    public double NeighbourhoodArcsec { get; init; } = 2;
}
