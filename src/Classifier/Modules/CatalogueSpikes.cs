using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Torra et al. (2021), Sect. 3: a bright catalogue star has spikes in every scan that crosses it, detected or not. A detection
/// beside it is proof of such a scan, and gives its angle. One thread uses it.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class CatalogueSpikes(XmSettings settings, SpikeRegions regions)
{
    private const double GridArcsec = 40;

    private readonly BrightSources spikes = new(settings, regions);
    private readonly List<(Track Track, double Mag, double ReachArcsec)> bright = [];
    private readonly BoxGrid grid = new();
    private readonly SkyMask mask = new();
    private readonly double brightestSpike =
        regions.Spikes.Select(region => region.DetectionMag.Brightest).DefaultIfEmpty().Min();
    private readonly double ownArcsec = settings.Resolver.AssignRadiusArcsec;

    public double ReachArcsec(in Source source) => spikes.ReachArcsec(source.Mag);

    /// <param name="detections">Those of one cell, in time order.</param>
    public void MarkSuspects(Span<Detection> detections, ReadOnlySpan<Source> sources)
    {
        int first = 0;
        while (first < detections.Length && double.IsNaN(detections[first].Time))
        {
            first++;
        }

        if (first == detections.Length || sources.IsEmpty)
        {
            return;
        }

        var plane = TangentPlane.At(sources[0].Ra, sources[0].Dec);
        FindBright(sources, plane, detections[first].Time, detections[^1].Time);
        if (bright.Count == 0)
        {
            return;
        }

        foreach (ref var detection in detections)
        {
            if (detection.Verdict < RejectReason.VeryBrightSource && float.IsFinite(detection.ScanAngle)
                && detection.Mag >= brightestSpike && mask.MayHold(detection.Ra, detection.Dec))
            {
                Mark(ref detection, plane);
            }
        }
    }

    /// <summary>Files the sources that have spikes under all the sky that those cover between two times.</summary>
    private void FindBright(ReadOnlySpan<Source> sources, in TangentPlane plane, double start, double end)
    {
        bright.Clear();
        grid.Reset(GridArcsec, sources.Length / 4);
        foreach (ref readonly var source in sources)
        {
            if (ReachArcsec(source) is > 0 and var reach)
            {
                var track = new Track(CatalogueErrors.Weighed(source));
                var place = track.MeanAt((start + end) / 2);
                var (x, y) = plane.Project(place);
                var (ra, dec) = place.ToRaDec();
                double radius = reach + track.WanderRadians((end - start) / 2) * Angles.ArcsecPerRadian;
                if (bright.Count == 0)
                {
                    mask.Clear(dec);
                }

                mask.Add(ra, dec, radius);
                grid.Add(bright.Count, PlaneBox.Around(x, y, radius));
                bright.Add((track, source.Mag, reach));
            }
        }
    }

    private void Mark(ref Detection detection, in TangentPlane plane)
    {
        var local = TangentPlane.At(detection.Ra, detection.Dec);
        var (x, y) = plane.Project(local.Centre);
        foreach (int index in grid.Overlapping(PlaneBox.Around(x, y)))
        {
            var (track, mag, reach) = bright[index];
            if (!(detection.Mag >= mag + settings.Classifier.SpikeContrastMag))
            {
                continue;
            }

            // What lies on the star itself is that star, fainter than the catalogue says.
            var (west, south) = local.Project(track.At(detection.Time, settings.Survey.Observer));
            double squared = west * west + south * south;
            if (squared < reach * reach && squared > ownArcsec * ownArcsec)
            {
                var (sin, cos) = PortableMath.SinCosDegrees(detection.ScanAngle);
                spikes.MarkSpike(ref detection, mag, -south * cos - west * sin, west * cos - south * sin);
            }
        }
    }
}
