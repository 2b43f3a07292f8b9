using System.Diagnostics;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Does the shares of the partitions that it holds. It keeps nothing between shares: a share is a pure function of the ledger, and
/// counts from the moment that its record is on the control topic.
/// </summary>
internal sealed class Worker(Ledger ledger, Job job, IWorkObserver? observer = null)
{
    private (long Version, WorkspaceStatus? Status) known;

    /// <summary>Every sealed segment is solved in every cycle, and every change is published.</summary>
    public bool IsIdle => !ledger.Cycles.Any(cycle => cycle.IsBehind || HasUnpublished(cycle));

    /// <summary>Takes one step, if there is one for this worker to take.</summary>
    public bool Step()
    {
        job.Cancellation.ThrowIfCancellationRequested();
        ledger.Refresh();
        if (observer is not null)
        {
            known = known.Status is null || known.Version != ledger.Version ? (ledger.Version, WorkspaceStatus.Of(ledger)) : known;
            observer.Polled(known.Status!);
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
        }

        if (job.Store is { } store && SourceIndex.CatchUp(store, ledger, job))
        {
            store.Checkpoint(table => ledger.Cycles.Any(cycle => cycle.Opened.Number == (int)table));
        }

        // Newest first, so that a cycle which cannot be finished does not hold up the replay that mends it.
        foreach (var cycle in ledger.Cycles.Reverse().Where(cycle => cycle.IsBehind && held.Count > 0))
        {
            if (cycle.Round is not { IsOfFormat1: false } round)
            {
                var next =
                    new RoundOpened(cycle.Opened.Number, cycle.Solved.Round + 1, cycle.LastSegment, ledger.Transport.Partitions);
                ledger.Commit(cycle.FixedSettings is null
                    ? next with { Settings = SettingKeys.Describe(CycleSettings.ForClassifier(cycle.Opened, null)) }
                    : next);
                return true;
            }

            var shares = held.Select(share => new ShareDone(cycle.Opened.Number, round.State.Round, round.Stage, share));
            if (shares.FirstOrDefault(round.Awaits) is { } awaited)
            {
                Do(cycle, awaited);
                return true;
            }
        }

        return false;
    }

    private bool HasUnpublished(Cycle cycle) => ledger.Transport.CanPublish && cycle.Published < cycle.History.Last;

    private void Do(Cycle cycle, ShareDone share)
    {
        var round = cycle.Round!;
        observer?.ShareStarted(cycle.Name, Stages.Names[share.Stage], share.Share);
        long started = Stopwatch.GetTimestamp();
        List<Batch> inputs;
        try
        {
            (share, inputs) = share.Stage switch
            {
                Stages.Time => WorkWindows(cycle, share),
                Stages.Learn => (new LearningStage(ledger.Transport, cycle, job).Work(share), []),
                Stages.FastStars => WorkLeftOver(cycle, share),
                Stages.Changes => (job.IsOneOff ? share : share with { Changes = FindChanges(cycle) }, []),
                _ => WorkCells(cycle, share),
            };
        }
        catch (RecordGoneException) when (!ledger.Refresh().Cycles.Contains(cycle) || !round.Awaits(share))
        {
            // Another worker did this share meanwhile, and its inputs have been freed since.
            return;
        }

        long worked = Stopwatch.GetTimestamp();
        ledger.Commit(share with { DoneUnixSeconds = DateTimeOffset.UtcNow.ToUnixTimeSeconds() });
        ledger.Transport.ReportProgress(inputs.Select(batch => batch.Address));
        var tally = default(Tally);
        Array.ForEach(share.Patches, patch => tally.Add(patch.Tally));
        observer?.ShareFinished(new(
            cycle.Name, Stages.Names[share.Stage], share.Share, round.State.Through, Stopwatch.GetElapsedTime(
                started, worked), Stopwatch.GetElapsedTime(worked), tally));
    }

    private Batch[] FindChanges(Cycle cycle) => ChangeStage.Work(ledger.Transport, cycle, PatchOutcome.Of(ledger.Transport, cycle), job);

    private (ShareDone, List<Batch>) WorkWindows(Cycle cycle, ShareDone share)
    {
        var stage = new TimeStage(ledger.Transport, cycle, job);
        var (candidates, cells, inputs) = (new List<Batch>(), new List<KeyRange>(), stage.Inputs);
        var days = new List<DayCount>();
        foreach (var done in Spread(cycle, share, inputs, job.RowBudget * 5 / 8, stage.Work, done => done.Rows))
        {
            candidates.AddRange(done.Candidates);
            cells.AddRange(done.Cells.Ranges);
            days.AddRange(done.Days);
        }

        return (share with { Candidates = [.. candidates], Cells = KeySet.Of(cells), Days = [.. days] }, inputs);
    }

    private (ShareDone, List<Batch>) WorkCells(Cycle cycle, ShareDone share)
    {
        using var stage = new SkyStage(ledger.Transport, cycle, job);
        var patches = Spread(cycle, share, stage.Inputs, job.RowBudget * 5 / 16, stage.Work,
            done => done.Sum(p => p.Tally.Matched + p.Tally.RejectedTotal));
        return (share with { Patches = [.. patches.SelectMany(done => done)] }, stage.Inputs);
    }

    private (ShareDone, List<Batch>) WorkLeftOver(Cycle cycle, ShareDone share)
    {
        var stage = new FastStarStage(ledger.Transport, cycle, job);
        var patches = Spread(cycle, share, stage.Inputs, job.RowBudget / 8, stage.Work, done => done.Sum(patch => patch.Records.RowCount()));
        return (share with { Patches = [.. patches.SelectMany(done => done)] }, []);
    }

    /// <summary>Every worker cuts what is due into the same jobs, and does those of its share on all its threads.</summary>
    private IEnumerable<T> Spread<T>(
        Cycle cycle, ShareDone share, List<Batch> inputs, int mostRows, Func<KeySet, T> work, Func<T, long> rowsOf)
    {
        const int JobsPerShare = 16, LeastShareOfBudget = 32;
        int shares = cycle.Round!.Shares;
        long rowsPerJob = Math.Clamp(inputs.RowCount() / (shares * JobsPerShare), mostRows / LeastShareOfBudget + 1, mostRows);
        var jobs = inputs.CutIntoJobs(cycle.Round.Due, rowsPerJob).Where((_, index) => index % shares == share.Share).ToList();
        var (step, done, rows) = (Stages.Names[share.Stage], 0, 0L);
        job.Advance(step, 0, 1, 0);
        foreach (var result in jobs.MapInOrder(jobs.Count > 1 ? job.Threads : 1, work))
        {
            job.Advance(step, ++done, jobs.Count, rows += rowsOf(result));
            yield return result;
        }
    }
}
