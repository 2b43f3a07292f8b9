namespace Gaia.Xm.Core;

/// <summary>How far one exposure lay from the others in one cell. It was taken off before matching.</summary>
[Experimental("GaiaXmInternal")]
public record struct ExposureOffset
{
    /// <summary>Days since J2010.0.</summary>
    public double Time;

    public Band Band;

    public float EastMas, NorthMas;

    /// <summary>The detections that were moved.</summary>
    public int Detections;

    /// <summary>Far beyond both the detections' errors and the survey's usual offsets.</summary>
    public bool IsBad;

    /// <summary>As in <see cref="GroupHeader.Place"/>.</summary>
    public int Place;

    public readonly double LengthMas => Math.Sqrt((double)EastMas * EastMas + (double)NorthMas * NorthMas);
}
