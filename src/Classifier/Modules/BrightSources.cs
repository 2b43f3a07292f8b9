using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Torra et al. (2021), Sect. 3: detections round the diffraction spikes of bright sources, and the ghosts of very bright ones in
/// the other telescope. They become suspects, which the sky stage rescues if they fall on a star seen at other scan angles.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class BrightSources(XmSettings settings, SpikeRegions regions)
{
    private readonly ClassifierSettings rules = settings.Classifier;

    /// <summary>A bright detection has spikes unless its own windows show that no star was there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSource(in Detection detection, ClassifierSettings rules) =>
        detection.Mag < rules.BrightMag && !detection.IsUnplaced
        && !WindowRules.IsPhantom(detection, rules) && !WindowRules.IsCosmicRay(detection, rules);

    /// <summary>Marks the suspects of one source. The sources of a run come in order.</summary>
    internal void MarkSuspects(Span<Detection> run, int source, Neighbours neighbours)
    {
        if (float.IsFinite(run[source].ScanAngle))
        {
            MarkSpikes(run, source, neighbours);
        }

        if (run[source].Mag < rules.VeryBrightMag && FocalPlane.PlaceOf(run[source]) is { } place)
        {
            var (first, end) = neighbours.During(run, source);
            MarkGhosts(run[first..end], run[source].Mag, place);
        }
    }

    /// <summary>How far the spikes of a catalogue source reach; 0 if it has none.</summary>
    internal double ReachArcsec(double sourceMag)
    {
        if (sourceMag >= rules.BrightMag)
        {
            return 0;
        }

        double reach = 0;
        foreach (var region in regions.Spikes)
        {
            reach = region.SourceMag.Holds(sourceMag) ? Math.Max(reach, region.ReachArcsec) : reach;
        }

        return reach;
    }

    /// <summary>
    /// Marks a detection that lies so far from a source, along and across scan, if the source has a spike there.
    /// </summary>
    internal void MarkSpike(ref Detection detection, double sourceMag, double al, double ac)
    {
        var reason = ReasonFor(sourceMag);
        foreach (var region in regions.Spikes)
        {
            if (region.SourceMag.Holds(sourceMag) && IsLiable(detection, sourceMag, region, reason) && region.Holds(al, ac)
                && !CouldBeDouble(sourceMag, al, ac))
            {
                detection.Verdict = reason;
            }
        }
    }

    private void MarkSpikes(Span<Detection> run, int index, Neighbours neighbours)
    {
        ref readonly var source = ref run[index];
        var reason = ReasonFor(source.Mag);
        foreach (var region in regions.Spikes)
        {
            if (!region.SourceMag.Holds(source.Mag) || neighbours.Around(run, index, region.ReachArcsec) is not [_, ..] others)
            {
                continue;
            }

            var frame = new ScanFrame(source);
            foreach (int other in others)
            {
                if (IsLiable(run[other], source.Mag, region, reason))
                {
                    var (al, ac) = frame.OffsetOf(run[other]);
                    if (region.Holds(al, ac) && !CouldBeDouble(source.Mag, al, ac))
                    {
                        run[other].Verdict = reason;
                    }
                }
            }
        }
    }

    private void MarkGhosts(Span<Detection> during, double sourceMag, GaiaTransit place)
    {
        foreach (var region in regions.Ghosts)
        {
            if (!region.SourceMag.Holds(sourceMag))
            {
                continue;
            }

            foreach (ref var other in during)
            {
                if (IsLiable(other, sourceMag, region, RejectReason.VeryBrightSource)
                    && FocalPlane.GhostOffset(place, other) is var (al, ac) && region.Holds(al, ac))
                {
                    other.Verdict = RejectReason.VeryBrightSource;
                }
            }
        }
    }

    private RejectReason ReasonFor(double sourceMag) =>
        sourceMag < rules.VeryBrightMag ? RejectReason.VeryBrightSource : RejectReason.BrightSource;

    /// <summary>A very bright source's claim outranks a bright one's, whichever comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsLiable(in Detection detection, double sourceMag, SpikeRegion region, RejectReason reason) =>
        detection.Verdict < reason && region.DetectionMag.Holds(detection.Mag)
        && detection.Mag >= sourceMag + rules.SpikeContrastMag
        && !detection.Has(DetectionTraits.Kept) && settings.For(detection.Survey).Classifier.Enabled;

    /// <summary>The fainter half of a double detection is flagged later, not rejected.</summary>
    private bool CouldBeDouble(double sourceMag, double alArcsec, double acArcsec)
    {
        double al = alArcsec * (1000 / settings.Doubles.AlPixelMas), ac = acArcsec * (1000 / settings.Doubles.AcPixelMas);
        return settings.Doubles.Enabled && Math.Sqrt(al * al + ac * ac) <= settings.Doubles.ThresholdPixels(sourceMag);
    }
}
