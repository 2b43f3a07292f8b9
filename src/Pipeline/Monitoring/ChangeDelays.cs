using Prometheus;

namespace Gaia.Xm.Pipeline;

/// <summary>The time from a segment's arrival until this worker sees that a cycle has committed its changes.</summary>
internal sealed class ChangeDelays(IMetricFactory make)
{
    private readonly Histogram seconds = make.CreateHistogram(
        "gaia_xm_arrival_to_change_seconds", "Time from a segment's earliest message to the commit of its changes.", ["cycle"],
        new() { Buckets = [0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 1800, 7200] });

    /// <summary>For each cycle, the last segment that has been counted or is not to be.</summary>
    private readonly Dictionary<string, int> counted = [];

    public void Observe(WorkspaceStatus status, DateTimeOffset now)
    {
        foreach (var cycle in status.Cycles)
        {
            // A replay's old segments arrived long before it was asked for.
            bool isReplay = cycle.SolvedAt is null && status.Cycles.Count > 1;
            int last = counted.GetValueOrDefault(cycle.Name, isReplay ? status.Segments.Count : cycle.SolvedThrough);
            var series = seconds.WithLabels(cycle.Name);
            for (; last < cycle.SolvedThrough; last++)
            {
                if (status.Segments[last].ArrivedAt is { } arrival)
                {
                    series.Observe(Math.Max(0, (now - arrival).TotalSeconds));
                }
            }

            counted[cycle.Name] = last;
        }

        foreach (string dropped in counted.Keys.Except(status.Cycles.Select(cycle => cycle.Name)).ToList())
        {
            counted.Remove(dropped);
            seconds.RemoveLabelled(dropped);
        }
    }
}
