using System.Diagnostics;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Does the shares of the partitions that it holds. A share is a pure function of the ledger, and counts from the moment that its
/// record is on the control topic; what the worker keeps between shares, in its store, only saves reading.
/// </summary>
public sealed class Worker(Ledger ledger, Job job, IWorkObserver? observer = null)
{
    /// <summary>After a kill, the cells that were changed in this time are read whole from the topics.</summary>
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(5);

    private (long Version, WorkspaceStatus? Status) known;
    private Cycle? lastWorked;

    /// <summary>When the store first differed from its checkpoint; null while it does not.</summary>
    private long? unsavedSince;

    /// <summary>Every sealed segment is solved in every cycle, and every change is published.</summary>
    public bool IsIdle => !ledger.Cycles.Any(cycle => cycle.IsBehind || HasUnpublished(cycle));

    /// <summary>Takes one step, if there is one for this worker to take.</summary>
    public bool Step()
    {
        job.Cancellation.ThrowIfCancellationRequested();
        ledger.Refresh().Transport.Abandon();
        if (observer is not null)
        {
            known = known.Status is null || known.Version != ledger.Version
                ? (ledger.Version, WorkspaceStatus.Of(ledger))
                : known;
            observer.Polled(known.Status!);
            observer.PassedOver(ledger.Transport.StrayMessages);
        }

        if (unsavedSince is { } since && Stopwatch.GetElapsedTime(since) > CheckpointInterval)
        {
            Checkpoint();
        }

        var held = ledger.Transport.AssignedPartitions();
        if (held.Contains(0))
        {
            if (ledger.Cycles.FirstOrDefault(HasUnpublished) is { } unpublished)
            {
                ChangePublisher.Publish(ledger, unpublished);
                return true;
            }

            ledger.Compact();
            ledger.SaveIfDue(job);
        }

        if (job.Store is { } store)
        {
            Repairing(() => unsavedSince = SourceIndex.CatchUp(store, ledger, job)
                ? unsavedSince ?? Stopwatch.GetTimestamp()
                : unsavedSince);
        }

        foreach (var cycle in held.Count > 0 ? InTurn() : [])
        {
            if (cycle.Round?.Opened.Method != Stages.Method)
            {
                ledger.Commit(RoundPlan.Next(cycle, ledger.Transport.Partitions, job));
                return true;
            }

            if (Shares.NextOf(cycle.Round, held, ledger.Transport.Partitions) is { } shares)
            {
                (lastWorked, unsavedSince) = (cycle, unsavedSince ?? Stopwatch.GetTimestamp());
                Repairing(() => Do(cycle, shares));
                return true;
            }
        }

        return false;
    }

    /// <summary>Saves the store, less what it holds of dropped cycles. Call between steps.</summary>
    public void Checkpoint()
    {
        if (unsavedSince is not null)
        {
            Repairing(() => job.Store?.Checkpoint(table => ledger.Cycles.Any(cycle => ViewTables.IsOf(cycle, table))));
            unsavedSince = null;
        }
    }

    /// <summary>The store is a cache, so damage to it costs only time.</summary>
    private void Repairing(Action use)
    {
        try
        {
            use();
        }
        catch (StoreDamagedException damage) when (job.Store is not null)
        {
            job.Warn($"{damage.Message} It is rebuilt from the topics.");
            job.Store.Clear();
        }
    }

    private bool HasUnpublished(Cycle cycle) => ledger.Transport.CanPublish && cycle.Published < cycle.History.Last;

    /// <summary>
    /// The cycle with least to do comes first, so that a replay does not hold up new segments. After each of its rounds another
    /// has one step, so that a stream which never pauses does not hold up a replay either.
    /// </summary>
    private IEnumerable<Cycle> InTurn() => ledger.Cycles.Reverse().Where(cycle => cycle.IsBehind)
        .OrderBy(cycle => cycle == lastWorked && cycle.Round is null ? long.MaxValue : RoundPlan.RowsWaiting(cycle));

    private void Do(Cycle cycle, Shares shares)
    {
        var (round, share, output) = (cycle.Round!, shares.Record(cycle), new ShareOutput(ledger.Transport));
        observer?.ShareStarted(cycle.Name, Stages.Names[share.Stage], share.Share);
        long started = Stopwatch.GetTimestamp();
        IEnumerable<Batch> inputs;
        try
        {
            (share, inputs) = new Flow(ledger.Transport, cycle, shares, output, job).Work(share);
        }
        catch (RecordGoneException)
            when (!ledger.Refresh().Cycles.Contains(cycle) || cycle.Round != round || !round.Awaits(share))
        {
            // Another worker did this share meanwhile, and its inputs have been freed since.
            return;
        }

        long worked = Stopwatch.GetTimestamp();
        ledger.Commit(share with { DoneUnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds() });
        ledger.Transport.ReportProgress(inputs.Select(batch => batch.Address));
        var (work, checkpoint) = (Stopwatch.GetElapsedTime(started, worked), Stopwatch.GetElapsedTime(worked));
        observer?.ShareFinished(
            new(cycle.Name, Stages.Names[share.Stage], share.Share, round.State.Through, work, checkpoint, output.Given));
    }
}
