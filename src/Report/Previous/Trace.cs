using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>As much of a source as a comparison of two results needs.</summary>
internal readonly record struct Star(long SourceId, double Ra, double Dec, double RefEpoch, float PmRa, float PmDec, float Mag)
{
    public int Transits { get; init; }

    public bool HasMotion => !float.IsNaN(PmRa) && !float.IsNaN(PmDec);

    public Vector3D Direction => Vector3D.FromRaDec(Ra, Dec);

    public Track Track => new(new Source(SourceId, Ra, Dec, RefEpoch) { PmRa = PmRa, PmDec = PmDec });

    public static Star Of(in Source source) =>
        new(source.SourceId, source.Ra, source.Dec, source.RefEpoch, (float)source.PmRa, (float)source.PmDec, (float)source.Mag);

    /// <summary>With this source moved to the other's epoch, if it has a motion.</summary>
    public double ArcsecTo(in Star earlier) => Track.MeanAt(MissionTime.FromJulianYear(earlier.RefEpoch)).ArcsecTo(earlier.Direction);
}

/// <summary>A present source that is near an earlier one, or holds some of its transits.</summary>
internal readonly record struct Neighbour(long EarlierId, Star Present, int SharedTransits);

/// <summary>An earlier source, with the number of its transits, and its neighbours in the order of their identifiers.</summary>
/// <param name="Persists">A present source has its identifier, wherever that lies.</param>
internal readonly record struct Trace(Star Earlier, Neighbour[] Neighbours, bool Persists);
