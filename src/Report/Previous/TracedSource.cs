using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>As much of a source as a comparison of two results needs.</summary>
internal readonly record struct TracedSource(
    long SourceId, double Ra, double Dec, double RefEpoch, float PmRa, float PmDec, float Mag)
{
    public int Transits { get; init; }

    public bool HasMotion => !float.IsNaN(PmRa) && !float.IsNaN(PmDec);

    public Vector3D Direction => Vector3D.FromRaDec(Ra, Dec);

    public Track Track => new(new Source(SourceId, Ra, Dec, RefEpoch) { PmRa = PmRa, PmDec = PmDec });

    public static TracedSource Of(in Source source) =>
        new(source.SourceId, source.Ra, source.Dec, source.RefEpoch, (float)source.PmRa, (float)source.PmDec, (float)source.Mag);

    /// <summary>With this source moved to the other's epoch, if it has a motion.</summary>
    public double ArcsecTo(in TracedSource earlier) =>
        Track.MeanAt(MissionTime.FromJulianYear(earlier.RefEpoch)).ArcsecTo(earlier.Direction);
}
