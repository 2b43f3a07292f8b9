using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Turns what Gaia sees into the detections of one field, rounded as they are written.</summary>
/// <param name="withWindows">Also make the windows, saturation flags and astrometric magnitudes.</param>
internal sealed class Recorder(Dice dice, bool withWindows, int capacity) : IDisposable
{
    /// <summary>
    /// The ticks of a field's identifiers are all alike modulo this, so that fields of different colours share none.
    /// </summary>
    private const int Colours = 16;
    private const double SaturationMag = 12;

    private readonly PooledList<Detection> detections = new(capacity + capacity / 8);
    private readonly PooledList<Truth> truths = new(capacity + capacity / 8);
    private readonly PooledList<WindowSamples> windows = new();

    public SimulatedSky Sky { get; } = new();

    public int Count => detections.Count;

    /// <summary>Records a detection so many arcseconds from a passage; false if it misses the CCDs.</summary>
    public bool Add(in Passage passage, double alArcsec, double acArcsec, double mag, Truth truth, Look look)
    {
        var transit = passage.Transit.Shifted(alArcsec, acArcsec);
        if (transit.OnFocalPlane() is not { } place)
        {
            return false;
        }

        var (ra, dec) = passage.DirectionAt(alArcsec, acArcsec).ToRaDec();
        var detection =
            new Detection(place.TransitId, Round(transit.Time, 1e8), Round(ra, 1e8), Round(dec, 1e8), (float)Round(mag, 100))
            {
                ScanAngle = (float)Round(passage.ScanAngle, 1000),
            };
        if (withWindows)
        {
            windows.Add(Windows.Draw(dice, look, mag));
            detection.Window = WindowShape.Measure(windows.Span[^1]);
            bool saturated = mag < SaturationMag && truth.Kind != DetectionKind.Phantom;
            detection.Traits = saturated ? DetectionTraits.SmSaturated : DetectionTraits.SmUnsaturated;
            double afMag = truth.Kind == DetectionKind.CosmicRay ? dice.Uniform(21, 23) : mag + 0.25 * dice.Normal();
            detection.AfMag = (float)Round(afMag, 100);
        }

        detections.Add(detection);
        truths.Add(truth);
        return true;
    }

    /// <summary>Makes the identifiers unique, and puts the detections in their order, which is that of time to 3 ms.</summary>
    public SimulatedSky Finish(int colour)
    {
        const int TickShift = 17;
        var (ids, order) = (new long[Count], new int[Count]);
        for (int i = 0; i < Count; i++)
        {
            long colourless = detections[i].TransitId & ~((Colours - 1L) << TickShift);
            (ids[i], order[i]) = (colourless | ((long)(colour % Colours) << TickShift), i);
        }

        Array.Sort(ids, order);
        Sky.Detections.EnsureCapacity(Count);
        Sky.Truths.EnsureCapacity(Count);
        long id = 0;
        for (int row = 0; row < Count; row++)
        {
            int i = order[row];
            id = Math.Max(id + 1, ids[row]); // Of two on one pixel, the second takes the next.
            Sky.Detections.Add(detections[i] with { TransitId = id });
            Sky.Truths.Add(truths[i]);
            if (withWindows)
            {
                Sky.Windows.Add(windows[i]);
            }
        }

        return Sky;
    }

    public void Dispose() => Disposal.DisposeAll(detections, truths, windows);

    private static double Round(double value, double scale) => Math.Round(value * scale) / scale;
}
