using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Puts what a worker does into its log and, if they are served, its metrics.</summary>
public sealed class WorkMonitor(WorkLog log, WorkerMetrics? metrics) : IWorkObserver
{
    private Dictionary<string, int>? solvedThrough;
    private bool interrupted, feedDown;
    private long strays;
    private HashSet<(string Cycle, UnsolvedGroup Group)> unsolved = [];

    public void Polled(WorkspaceStatus status)
    {
        metrics?.Polled(status);
        if (solvedThrough is null || interrupted)
        {
            log.Info("ready", ("segments", status.Segments.Count), ("cycles", status.Cycles.Count));
        }

        foreach (var cycle in status.Cycles)
        {
            if (solvedThrough is not null && cycle.SolvedAt is not null
                && cycle.SolvedThrough != solvedThrough.GetValueOrDefault(cycle.Name))
            {
                log.Info(
                    "segment_finished", ("cycle", cycle.Name), ("segment", cycle.SolvedThrough), ("matched", cycle.Tally.Matched),
                    ("rejected", cycle.Tally.RejectedTotal), ("sources", cycle.Tally.SourceTotal));
            }
        }

        WarnOfUnsolved(status);
        solvedThrough = [];
        interrupted = false;
        foreach (var cycle in status.Cycles.Where(cycle => cycle.SolvedAt is not null))
        {
            solvedThrough[cycle.Name] = cycle.SolvedThrough;
        }
    }

    public void PassedOver(long strayMessages)
    {
        if (strayMessages > strays)
        {
            metrics?.PassedOver(strayMessages);
            log.Warning("stray_messages", ("topic", "control"), ("total", strays = strayMessages));
        }
    }

    public void ShareStarted(string cycle, string stage, int share) =>
        log.Info("share_started", ("cycle", cycle), ("stage", stage), ("share", share));

    public void ShareFinished(ShareReport report)
    {
        metrics?.ShareFinished(report);
        log.Info(
            "share_finished", ("cycle", report.Cycle), ("stage", report.Stage), ("share", report.Share),
            ("segment", report.ThroughSegment), ("groups", report.Tally.GroupsClosed),
            ("work_seconds", report.Work), ("checkpoint_seconds", report.Checkpoint));
    }

    public void FileIngested(string file, SegmentStatus? segment)
    {
        if (segment is null)
        {
            log.Info("file_repeated", ("file", file));
        }
        else
        {
            log.Info("file_ingested", ("file", file), ("segment", segment.Number), ("detections", segment.Detections));
        }
    }

    public void FileSetAside(string file, string reason)
    {
        metrics?.FileSetAside();
        log.Warning("file_set_aside", ("file", file), ("reason", reason));
    }

    public void FeedRead(long lag, string? outage)
    {
        metrics?.Feeds.Read(lag, outage is not null);
        if (outage is not null && !feedDown)
        {
            log.Warning("subscription_unreachable", ("cause", outage));
        }
        else if (outage is null && feedDown)
        {
            log.Info("subscription_resumed");
        }

        feedDown = outage is not null;
    }

    public void MessagesIngested(string topic, int messages, SegmentStatus segment, IReadOnlyList<SetAside> setAside)
    {
        const int MostLogged = 100;
        foreach (var (partition, offset, reason, _) in setAside.Take(MostLogged))
        {
            log.Warning("message_set_aside", ("topic", topic), ("partition", partition), ("offset", offset), ("reason", reason));
        }

        log.Info(
            "messages_ingested", ("topic", topic), ("messages", messages), ("set_aside", setAside.Count),
            ("segment", segment.Number), ("detections", segment.Detections), ("new_detections", segment.NewDetections));
    }

    public void OffsetsMissed(string topic, int partition, long due, long oldest) => log.Warning(
        oldest > due ? "messages_lost" : "topic_restarted", ("topic", topic), ("partition", partition),
        ("due", due), ("oldest", oldest),
        ("cause", oldest > due
            ? $"{oldest - due} offsets expired before they were read. Check the topic's retention."
            : "The partition ends before the sealed offset, so the topic is a new one. It is read from its oldest message."));

    public void Interrupted(string cause)
    {
        interrupted = true;
        metrics?.Interrupted();
        log.Warning("broker_unreachable", ("cause", cause));
    }

    /// <summary>Once for each group, however it grows, and again when a worker starts.</summary>
    private void WarnOfUnsolved(WorkspaceStatus status)
    {
        (var known, unsolved) = (unsolved, []);
        foreach (var (cycle, group) in status.Cycles.SelectMany(cycle => cycle.Unsolved.Select(group => (cycle.Name, group))))
        {
            var key = (cycle, group with { Detections = 0 });
            if (unsolved.Add(key) && !known.Contains(key))
            {
                log.Warning(
                    "group_unsolved", ("cycle", cycle), ("ra", group.Ra), ("dec", group.Dec), ("detections", group.Detections),
                    ("setting", group.Setting), ("cause", group.Warning));
            }
        }
    }
}
