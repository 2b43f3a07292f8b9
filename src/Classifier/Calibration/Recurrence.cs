using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Tells the field from the spikes before any region is known: a star recurs at one place at many scan angles, and a spike turns
/// with the scan. A detection that recurs is marked as <see cref="DetectionTraits.Kept"/>.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class Recurrence(ClassifierSettings rules)
{
    /// <summary>Patches are HEALPix cells of this order, 3.4′ wide.</summary>
    private const int Order = 10;
    private const double RadiusDegrees = 0.4 / 3600, SectorDegrees = 15;

    /// <summary>
    /// A star is seen in a third of the sectors of scan angle in which its patch is, and in at least this many.
    /// </summary>
    private const int FewestSectors = 3;

    private long detections, recurring, sources, recurringSources;

    /// <summary>
    /// Whether the data so far have scans enough for the stars to be known: a quarter of all, or of the bright, recur.
    /// </summary>
    public bool StarsRecur => 4 * recurring > detections || 4 * recurringSources > sources;

    public static long PatchOf(in Detection detection) => Healpix.CellOf(detection.Ra, detection.Dec, Order);

    /// <summary>Sorts and marks all the detections of one patch, which have scan angles.</summary>
    public void Mark(Span<Detection> patch)
    {
        patch.Sort((a, b) => a.Dec.CompareTo(b.Dec));
        detections += patch.Length;
        int seen = 0, first = 0;
        foreach (ref var detection in patch)
        {
            seen |= SectorOf(detection);
            sources += detection.Mag < rules.BrightMag ? 1 : 0;
            detection.Traits &= ~DetectionTraits.Kept;
        }

        if (int.PopCount(seen) <= FewestSectors)
        {
            return;
        }

        int needed = Math.Max(FewestSectors, int.PopCount(seen) / 3);
        foreach (ref var detection in patch)
        {
            while (patch[first].Dec < detection.Dec - RadiusDegrees)
            {
                first++;
            }

            bool recurs = Recurs(detection, patch[first..], needed);
            detection.Traits |= recurs ? DetectionTraits.Kept : DetectionTraits.None;
            recurring += recurs ? 1 : 0;
            recurringSources += recurs && detection.Mag < rules.BrightMag ? 1 : 0;
        }
    }

    private static bool Recurs(in Detection detection, ReadOnlySpan<Detection> northwards, int needed)
    {
        double cosDec = PortableMath.SinCosDegrees(detection.Dec).Cos;
        int sectors = 0;
        for (int i = 0; i < northwards.Length && northwards[i].Dec <= detection.Dec + RadiusDegrees
            && int.PopCount(sectors) < needed; i++)
        {
            double east = (180 - Math.Abs(Math.Abs(northwards[i].Ra - detection.Ra) - 180)) * cosDec;
            double north = northwards[i].Dec - detection.Dec;
            sectors |= east * east + north * north <= RadiusDegrees * RadiusDegrees ? SectorOf(northwards[i]) : 0;
        }

        return int.PopCount(sectors) >= needed;
    }

    private static int SectorOf(in Detection detection) => 1 << (int)(Angles.WrapRa(detection.ScanAngle) / SectorDegrees);
}
