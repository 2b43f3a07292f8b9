using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Prometheus;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// A worker's Prometheus metrics. Those that describe the workspace come from its ledger, so every worker gives the same, and
/// a restart changes nothing; those that describe work count what this process did. A result's counts are gauges, since a new
/// segment can rescue a rejected detection or merge two sources.
/// </summary>
public sealed class WorkerMetrics
{
    private static readonly double[] GroupSizeBounds = Histogram.ExponentialBuckets(1, 4, Tally.SizeBins - 1);
    private static readonly double[] SecondsBounds = Histogram.ExponentialBuckets(0.001, 4, 13);

    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly Counter ingested, sealedSegments, solvedGroups, filesSetAside, interruptions, strays;
    private readonly Gauge waiting, lag, finishedSegment, finishedAt, matched, rejected, sources, groups, unsolved;
    private readonly Histogram groupSizes, stageSeconds, checkpointSeconds;
    private readonly ChangeDelays delays;
    private volatile WorkspaceStatus? latest;
    private string[] cycles = [];

    public WorkerMetrics()
    {
        var make = Metrics.WithCustomRegistry(registry);
        ingested = make.CreateCounter("gaia_xm_detections_ingested_total", "Distinct detections in sealed segments.");
        sealedSegments = make.CreateCounter("gaia_xm_segments_sealed_total", "Segments sealed in the workspace.");
        waiting = OfCycle("gaia_xm_segments_waiting", "Sealed segments that the cycle has not yet solved.");
        lag = OfCycle("gaia_xm_topic_lag_records", "Records of a topic that are waiting for their stage.", "topic");
        finishedSegment = OfCycle("gaia_xm_last_finished_segment", "The number of the last segment solved.");
        finishedAt = OfCycle("gaia_xm_last_finished_segment_timestamp_seconds", "When the last segment was solved, or 0.");
        matched = OfCycle("gaia_xm_matched_detections", "Detections matched to a source in the cycle's result.");
        rejected = OfCycle("gaia_xm_rejected_detections", "Detections rejected in the cycle's result.", "reason");
        sources = OfCycle("gaia_xm_sources", "Sources in the cycle's result.", "status");
        groups =
            OfCycle("gaia_xm_groups", "Groups closed in the cycle's result, and those of them deferred or cropped.", "state");
        unsolved =
            OfCycle("gaia_xm_unsolved_detections", "Detections of the largest groups past a limit.", "ra", "dec", "setting");

        solvedGroups = make.CreateCounter("gaia_xm_groups_solved_total", "Groups solved here, repeats included.", "state");
        groupSizes = Binned("gaia_xm_group_size_detections", "Sizes of the groups that this worker has solved.", GroupSizeBounds);
        stageSeconds = Binned("gaia_xm_stage_duration_seconds", "Time taken by one share of a stage.", SecondsBounds, "stage");
        checkpointSeconds = Binned("gaia_xm_checkpoint_duration_seconds", "Time taken to make a share durable.", SecondsBounds);
        delays = new(make);
        filesSetAside = make.CreateCounter("gaia_xm_files_set_aside_total", "Watched files that this worker has refused.");
        strays =
            make.CreateCounter("gaia_xm_stray_messages_total", "Other producers' messages on the control topic, passed over.");
        interruptions = make.CreateCounter("gaia_xm_broker_interruptions_total", "Failed attempts to reach the broker.");

        Feeds = new(make);

        make.CreateGauge("gaia_xm_start_timestamp_seconds", "When this worker started.").SetToCurrentTimeUtc();
        var memory = make.CreateGauge("gaia_xm_resident_memory_bytes", "This worker's resident memory.");
        var processor = make.CreateCounter("gaia_xm_cpu_seconds_total", "Processor time that this worker has used.");
        registry.AddBeforeCollectCallback(() =>
        {
            Show(latest);
            memory.Set(Environment.WorkingSet);
            processor.IncTo(Environment.CpuUsage.TotalTime.TotalSeconds);
        });

        // A series that first appears at 1 shows no increase.
        Array.ForEach(Stages.Names, stage => stageSeconds.WithLabels(stage));
        CountGroups(default);

        Gauge OfCycle(string name, string help, params string[] labels) => make.CreateGauge(name, help, ["cycle", .. labels]);

        Histogram Binned(string name, string help, double[] bounds, params string[] labels) =>
            make.CreateHistogram(name, help, labels, new() { Buckets = bounds });
    }

    internal FeedMetrics Feeds { get; }

    /// <summary>The worker has read the ledger, and has not lost the broker since.</summary>
    public bool IsReady { get; private set; }

    public CollectorRegistry Registry => registry;

    public void Polled(WorkspaceStatus status)
    {
        Feeds.Polled(status);
        delays.Observe(status, DateTimeOffset.UtcNow);
        (latest, IsReady) = (status, true);
    }

    public void ShareFinished(ShareReport report)
    {
        stageSeconds.WithLabels(report.Stage).Observe(report.Work.TotalSeconds);
        checkpointSeconds.Observe(report.Checkpoint.TotalSeconds);
        CountGroups(report.Tally);
    }

    public void PassedOver(long strayMessages) => strays.IncTo(strayMessages);

    public void FileSetAside() => filesSetAside.Inc();

    public void Interrupted()
    {
        interruptions.Inc();
        IsReady = false;
    }

    private static (string State, long Count)[] GroupsOf(in Tally tally) =>
        [("closed", tally.GroupsClosed), ("deferred", tally.GroupsDeferred), ("cropped", tally.GroupsCropped)];

    /// <summary>At each scrape, so that none shows half of one poll and half of the next.</summary>
    private void Show(WorkspaceStatus? status)
    {
        if (status is null)
        {
            return;
        }

        lock (registry)
        {
            ingested.IncTo(status.Detections + status.Retractions.Sum(each => each.LostDetections));
            sealedSegments.IncTo(status.Segments.Count);
            unsolved.GetAllLabelValues().ToList().ForEach(unsolved.RemoveLabelled);
            string[] present = [.. status.Cycles.Select(cycle => cycle.Name)];
            Array.ForEach([.. cycles.Except(present)], Forget);
            cycles = present;
            foreach (var cycle in status.Cycles)
            {
                Describe(cycle);
            }
        }
    }

    private void Describe(CycleStatus cycle)
    {
        var (name, tally) = (cycle.Name, cycle.Tally);
        waiting.WithLabels(name).Set(cycle.SegmentsWaiting);
        finishedSegment.WithLabels(name).Set(cycle.SolvedThrough);
        finishedAt.WithLabels(name).Set(cycle.SolvedAt?.ToUnixTimeSeconds() ?? 0);
        matched.WithLabels(name).Set(tally.Matched);
        foreach (var (topic, records) in cycle.Lag)
        {
            lag.WithLabels(name, topic).Set(records);
        }

        foreach (var reason in Enum.GetValues<RejectReason>().Where(reason => reason != RejectReason.None))
        {
            rejected.WithLabels(name, reason.Word()).Set(tally.Rejected[(int)reason]);
        }

        foreach (var status in Enum.GetValues<SourceStatus>())
        {
            sources.WithLabels(name, status.Word()).Set(tally.Sources[(int)status]);
        }

        foreach (var group in cycle.Unsolved)
        {
            unsolved.WithLabels(name, $"{group.Ra:F5}", $"{group.Dec:F5}", group.Setting).Inc(group.Detections);
        }

        foreach (var (state, count) in GroupsOf(tally))
        {
            groups.WithLabels(name, state).Set(count);
        }
    }

    private void Forget(string cycle)
    {
        foreach (var gauge in new[] { waiting, lag, finishedSegment, finishedAt, matched, rejected, sources, groups })
        {
            gauge.GetAllLabelValues().Where(labels => labels[0] == cycle).ToList().ForEach(gauge.RemoveLabelled);
        }
    }

    private void CountGroups(in Tally tally)
    {
        foreach (var (state, count) in GroupsOf(tally))
        {
            solvedGroups.WithLabels(state).Inc(count);
        }

        // The tally has only bins and their total size. Any sizes within the bins that add up to it give the true histogram.
        double spare = tally.GroupedDetections;
        for (int bin = 0; bin < Tally.SizeBins; bin++)
        {
            spare -= tally.GroupSizes[bin] * Least(bin);
        }

        for (int bin = 0; bin < Tally.SizeBins; bin++)
        {
            if (tally.GroupSizes[bin] is > 0 and var count)
            {
                double extra = bin < GroupSizeBounds.Length
                    ? Math.Min(spare, count * (GroupSizeBounds[bin] - Least(bin)))
                    : spare;
                groupSizes.Observe(Least(bin) + (extra / count), count);
                spare -= extra;
            }
        }

        static double Least(int bin) => bin == 0 ? 1 : GroupSizeBounds[bin - 1] + 1;
    }
}
