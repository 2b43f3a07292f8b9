using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Turns sightings into the detections of one field, rounded as they are written.</summary>
/// <param name="withWindows">Also make the windows, saturation flags and astrometric magnitudes.</param>
internal sealed class Recorder(Dice dice, bool withWindows, int capacity)
{
    /// <summary>The ticks of a field's identifiers are all alike modulo this, so that fields of different colours share none.</summary>
    private const int Colours = 16;
    private const double SaturationMag = 12;

    private readonly List<Detection> detections = new(capacity + capacity / 8);
    private readonly List<Truth> truths = new(capacity + capacity / 8);
    private readonly List<WindowSamples> windows = [];

    public SimulatedSky Sky { get; } = new();

    public int Count => detections.Count;

    /// <summary>Records a sighting so many arcseconds from a passage; false if it misses the CCDs.</summary>
    public bool Add(in Passage passage, double alArcsec, double acArcsec, double mag, Truth truth, Look look)
    {
        var transit = passage.Transit.Shifted(alArcsec, acArcsec);
        if (transit.OnFocalPlane() is not { } place)
        {
            return false;
        }

        var (ra, dec) = passage.DirectionAt(alArcsec, acArcsec).ToRaDec();
        var detection = new Detection(place.TransitId, Round(transit.Time, 1e8), Round(ra, 1e8), Round(dec, 1e8), (float)Round(mag, 100))
        {
            ScanAngle = (float)Round(passage.ScanAngle, 1000),
        };
        if (withWindows)
        {
            windows.Add(Windows.Draw(dice, look, mag));
            detection.Window = WindowShape.Measure(CollectionsMarshal.AsSpan(windows)[^1]);
            bool saturated = mag < SaturationMag && truth.Kind != DetectionKind.Phantom;
            detection.Traits = saturated ? DetectionTraits.SmSaturated : DetectionTraits.SmUnsaturated;
            double afMag = truth.Kind == DetectionKind.CosmicRay ? dice.Uniform(21, 23) : mag + 0.25 * dice.Normal();
            detection.AfMag = (float)Round(afMag, 100);
        }

        detections.Add(detection);
        truths.Add(truth);
        return true;
    }

    /// <summary>Puts the detections in time order, and makes their identifiers unique.</summary>
    public SimulatedSky Finish(int colour)
    {
        const int TickShift = 17;
        var taken = new HashSet<long>(Count);
        var rows = CollectionsMarshal.AsSpan(detections);
        var (times, order) = (new double[Count], new int[Count]);
        for (int i = 0; i < Count; i++)
        {
            long id = (rows[i].TransitId & ~((Colours - 1L) << TickShift)) | ((long)(colour % Colours) << TickShift);
            while (!taken.Add(id))
            {
                id += (long)Colours << TickShift;
            }

            (rows[i].TransitId, times[i], order[i]) = (id, rows[i].Time, i);
        }

        Array.Sort(times, order);
        (Sky.Detections.Capacity, Sky.Truths.Capacity) = (Count, Count);
        foreach (int i in order)
        {
            Sky.Detections.Add(rows[i]);
            Sky.Truths.Add(truths[i]);
            if (withWindows)
            {
                Sky.Windows.Add(windows[i]);
            }
        }

        return Sky;
    }

    private static double Round(double value, double scale) => Math.Round(value * scale) / scale;
}
