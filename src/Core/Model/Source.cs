namespace Gaia.Xm.Core;

/// <summary>A catalogue entry, or a cluster's fit. A value that is not known is NaN, never zero.</summary>
public record struct Source
{
    public long SourceId;

    /// <summary>The Julian year at which the position holds.</summary>
    public double RefEpoch;

    /// <summary>Degrees, ICRS, as seen from the barycentre.</summary>
    public double Ra, Dec;

    /// <summary>Mas a year; <see cref="PmRa"/> includes cos dec.</summary>
    public double PmRa = double.NaN, PmDec = double.NaN;

    /// <summary>Mas.</summary>
    public double Parallax = double.NaN;

    public double Mag = double.NaN;

    /// <summary>Mas, and mas a year.</summary>
    public float RaError = float.NaN, DecError = float.NaN,
        PmRaError = float.NaN, PmDecError = float.NaN, ParallaxError = float.NaN;

    /// <summary>The cycle's generation, where the source comes from a result of this engine; else 0.</summary>
    public short Generation;

    public SolutionKind Solution;

    public Source(long sourceId, double ra, double dec, double refEpoch = 2016) =>
        (SourceId, Ra, Dec, RefEpoch) = (sourceId, Angles.WrapRa(ra), dec, refEpoch);

    public readonly bool HasMotion => !double.IsNaN(PmRa) && !double.IsNaN(PmDec);
}

/// <summary>Where a source's astrometry comes from.</summary>
public enum SolutionKind : byte
{
    Catalogue = 0,
    Cluster = 1,
}
