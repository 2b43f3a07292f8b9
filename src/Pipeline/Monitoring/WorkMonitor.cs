namespace Gaia.Xm.Pipeline;

/// <summary>Puts what a worker does into its log and, if they are served, its metrics.</summary>
internal sealed class WorkMonitor(WorkLog log, WorkerMetrics? metrics) : IWorkObserver
{
    private Dictionary<string, int>? solvedThrough;
    private bool interrupted;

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

        solvedThrough = [];
        interrupted = false;
        foreach (var cycle in status.Cycles.Where(cycle => cycle.SolvedAt is not null))
        {
            solvedThrough[cycle.Name] = cycle.SolvedThrough;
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

    public void Interrupted(string cause)
    {
        interrupted = true;
        metrics?.Interrupted();
        log.Warning("broker_unreachable", ("cause", cause));
    }
}
