namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sects. 5.1 and 5.2.</summary>
public sealed record Edr3Settings
{
    [Setting("The distance that counts as much as a difference of one magnitude: the root of w_m.", 0, 100)]
    public double ArcsecPerMag { get; init; } = 0.5;

    [Setting("Clusters of up to so many detections are fitted with no motion.", 2)]
    public int StaticDetections { get; init; } = 3;

    [Setting("Its square is added to the time entry of a cluster's normal matrix, "
        + "so that two visits do not fit any motion.", 1e-6, 1000)]
    public double MotionDampingYears { get; init; } = 0.1;

    [Setting("The detection error in the variance limit: sigma_pos.", 0.001, 1000)]
    public double PositionErrorArcsec { get; init; } = 0.3;

    [Setting("The parallax error in the variance limit while the amplitude is small: sigma_p0.", 0, 1000)]
    public double ParallaxErrorArcsec { get; init; } = 0.5;

    [Setting("An amplitude above this replaces the parallax error: sigma_t.", 0, 1000)]
    public double AmplitudeThresholdArcsec { get; init; } = 0.2;

    [Setting("Clusters this close that share no scan are one variable star.", 0, 100)]
    public double VariableRadiusArcsec { get; init; } = 0.12;

    [Setting("A cluster seen in at least this share of the group's scans is confirmed.", 0, 1)]
    public double ConfirmedShare { get; init; } = 0.5;

    [Setting("A detection joins a confirmed cluster only if the amplitude grows by less than this factor.", 1, 1000)]
    public double AmplitudeGrowth { get; init; } = 2;

    [Setting("A larger group stops the cycle, unless it is plainly one star: this model needs a kilobyte for each detection.", 1)]
    public int MaxDetections { get; init; } = 250_000;
}
