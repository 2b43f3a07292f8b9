namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 5.3: the rejection of clusters; and the rescue of detections in a spike region.</summary>
public sealed record RejectionSettings
{
    [Setting("A cluster of one detection is rejected with fewer usable windows than this.", 0, 10)]
    public int MinWindowsAlone { get; init; } = 5;

    [Setting("In a larger cluster, a detection with fewer usable windows than this is poor.", 0, 10)]
    public int MinWindows { get; init; } = 3;

    [Setting("A detection with a larger attitude error is poor, alone or not.")]
    public double MaxAttitudeErrorMas { get; init; } = 500;

    [Setting("A cluster is rejected if more than this share of its detections are poor.", 0, 1)]
    public double MaxPoorShare { get; init; } = 0.5;

    [Setting("Spurious detections in a spike region, per scan, square arcsecond and magnitude.", 1e-9, 1e9)]
    public double SpuriousDensity { get; init; } = 0.01;

    [Setting("A star rescues a suspect only if it was seen at a scan angle at least this far from the suspect's.", 0, 90)]
    public double RescueAngleDegrees { get; init; } = 5;

    [Setting("A star rescues suspects only if it then has so many detections.", 2)]
    public int RescueMinDetections { get; init; } = 3;

    /// <summary>A spike points both ways, so angles count modulo 180°. With no angle, any two scans are apart.</summary>
    [Experimental("GaiaXmInternal")]
    public bool AreApart(float scanAngle, float other)
    {
        double turn = Math.Abs((double)scanAngle - other) % 180;
        return double.IsNaN(turn) || Math.Min(turn, 180 - turn) >= RescueAngleDegrees;
    }
}
