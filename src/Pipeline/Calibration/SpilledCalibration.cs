using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Calibrates the spike regions on detections in any order and of any number. They go through two temporary files: by patch of
/// sky, to find the stars, and then by window of time, to be stacked.
/// </summary>
public sealed class SpilledCalibration(ClassifierSettings rules, Job job) : IDisposable
{
    private const double WindowDays = 1 / 128.0, ContextDays = SpuriousClassifier.ContextSeconds / MissionTime.SecondsPerDay;

    private readonly Spill<Keyed> byPatch = new(job.ScratchFolder), byWindow = new(job.ScratchFolder);

    /// <summary>The detections with a position, a time, a magnitude and a scan angle.</summary>
    public long Usable { get; private set; }

    public void Add(ReadOnlySpan<Detection> detections)
    {
        foreach (ref readonly var detection in detections)
        {
            if (!detection.IsUnplaced && float.IsFinite(detection.Mag) && float.IsFinite(detection.ScanAngle))
            {
                long patch = Recurrence.PatchOf(detection);
                byPatch.Add(patch, new(patch, detection));
                Usable++;
            }
        }
    }

    public CalibratedBin[] Calibrate()
    {
        var recurrence = new Recurrence(rules);
        foreach (var (_, patch) in Groups(byPatch, "find stars"))
        {
            recurrence.Mark(patch.Span);
            foreach (ref readonly var detection in patch.Span)
            {
                // A source near a window's end also goes to the next window, where its spikes may lie.
                double margin = BrightSources.IsSource(detection, rules) ? ContextDays : 0;
                for (long window = WindowOf(detection.Time - margin); window <= WindowOf(detection.Time + margin); window++)
                {
                    byWindow.Add(window, new(window, detection));
                }
            }
        }

        byPatch.Dispose();
        return Calibrator.Calibrate(rules, StackAll, recurrence.StarsRecur);
    }

    public void Dispose()
    {
        byPatch.Dispose();
        byWindow.Dispose();
    }

    private static long WindowOf(double time) => (long)Math.Floor(time / WindowDays);

    private void StackAll(Stacker stacker)
    {
        foreach (var (window, run) in Groups(byWindow, "stack"))
        {
            stacker.Add(run.Span, window * WindowDays, (window + 1) * WindowDays);
        }
    }

    /// <summary>The detections of each key in time order, a repeated one once. Each list is good until the next.</summary>
    private IEnumerable<(long Key, PooledList<Detection> Detections)> Groups(Spill<Keyed> spill, string step)
    {
        using var group = new PooledList<Detection>();
        int done = 0;
        foreach (var rows in Enumerable.Range(0, Spill<Keyed>.Buckets).MapInOrder(job.Threads, bucket => Sorted(spill, bucket)))
        {
            job.Advance(step, done, Spill<Keyed>.Buckets, Usable * done++ / Spill<Keyed>.Buckets);
            for (int row = 0; row < rows.Count; row++)
            {
                if (group.Count == 0 || group[group.Count - 1].TransitId != rows[row].Detection.TransitId)
                {
                    group.Add(rows[row].Detection);
                }

                if (row + 1 == rows.Count || rows[row + 1].Key != rows[row].Key)
                {
                    yield return (rows[row].Key, group);
                    group.Clear();
                }
            }

            rows.Dispose();
        }

        job.Advance(step, 1, 1, Usable);
    }

    private static PooledList<Keyed> Sorted(Spill<Keyed> spill, int bucket)
    {
        var rows = new PooledList<Keyed>();
        spill.Read(bucket, rows);
        rows.Span.Sort((a, b) => a.Key != b.Key ? a.Key.CompareTo(b.Key) : Detection.CompareByTime(a.Detection, b.Detection));
        return rows;
    }

    private readonly record struct Keyed(long Key, Detection Detection);
}
