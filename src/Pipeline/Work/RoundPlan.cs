using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What a worker decides when it opens a round. It is written down, so that every process folds the round alike.
/// </summary>
internal static class RoundPlan
{
    /// <summary>
    /// A slice is so many budgets of rows, a few seconds' work: what a crash loses, and what another cycle waits for.
    /// </summary>
    private const int BudgetsPerSlice = 16, MostSlices = 4096;

    /// <summary>
    /// Where there may be several workers, a smaller round has up to so many, so that one who comes late gets in.
    /// </summary>
    private const int SharedSlices = 4;

    public static long RowsWaiting(Cycle cycle) =>
        cycle.SegmentsAfter(cycle.Solved.Through, cycle.Round?.State.Through ?? cycle.LastSegment).Runs.Sum(run => run.Detections)
        + cycle.RetractionsWaiting.Sum(retraction => retraction.LostDetections);

    public static RoundOpened Next(Cycle cycle, int partitions, Job job)
    {
        if (Math.Max(cycle.Solved.Method, cycle.Round?.Opened.Method ?? 0) > Stages.Method)
        {
            throw new EngineException($"Cycle '{cycle.Name}' is worked by a later release of gaia-xm than this. Use that one.");
        }

        long budgets = RowsWaiting(cycle) / job.RowBudget;
        return new(cycle.Opened.Number, cycle.Solved.Round + 1, cycle.LastSegment, partitions)
        {
            Settings = cycle.FixedSettings is null
                ? SettingKeys.Describe(cycle.ForClassifier())
                : new Dictionary<string, string>(),
            Stamp = Random.Shared.NextInt64(1, long.MaxValue),
            Method = Stages.Method,
            Retractions = cycle.RetractionsWaiting.LastOrDefault()?.Number ?? cycle.Solved.Retractions,
            Slices = (int)Math.Clamp(
                1 + budgets / BudgetsPerSlice, partitions > 1 ? Math.Min(1 + budgets, SharedSlices) : 1, MostSlices),
            Merges = [.. cycle.Solved.Logs.SelectMany(each => each.Log.WorthMergingFrom is { } from
                ? [new Merge(each.Topic, each.Level, from)]
                : Array.Empty<Merge>())],
        };
    }
}
