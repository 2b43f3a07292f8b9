using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The way of a detection, from end to end. <see cref="SegmentIntake"/> has stored it under its minute, and sealed its segment. A
/// round then takes it through the stages below, in their order; each reads topics and writes topics, and is cut into shares
/// among the workers. <see cref="Exporter"/> makes tables of the solutions.
/// </summary>
internal sealed class Flow(ITransport transport, Cycle cycle, Shares shares, ShareOutput output, Job job)
{
    private readonly Round round = cycle.Round!;

    /// <summary>Does some shares of the round's present stage.</summary>
    /// <returns>Their checkpoint, and the records that they have worked through.</returns>
    public (ShareDone Done, IEnumerable<Batch> Inputs) Work(ShareDone share) => round.Stage switch
    {
        Stages.Time => Classify(share),
        Stages.Learn => (new LearningStage(transport, cycle, job).Work(share), []),
        <= Stages.Levels => Solve(share),
        Stages.FastStars => (JoinFastStars(share), []),
        Stages.Changes => (ListChanges(share), []),
        _ => (Merge(share), []),
    };

    /// <summary><c>detections</c>, by minute, to <c>candidates</c>, by cell: each gets its verdict, real or spurious.</summary>
    private (ShareDone, IEnumerable<Batch>) Classify(ShareDone share)
    {
        var stage = new TimeStage(transport, cycle, output, job);
        var (inputs, realigned, days) = (stage.Inputs, new List<KeyRange>(), new List<DayCount>());
        foreach (var done in Spread(shares.Deal(inputs, round.Due, job.SortedRows), stage.Work, done => done.Rows))
        {
            realigned.AddRange(done.Realigned.Ranges);
            days.AddRange(done.Days);
        }

        share =
            output.Complete(share with { Days = [.. days], Realigned = TimeStage.WithBorrowers(KeySet.Of(realigned), cycle) });
        return (share with { Cells = share.Cells.Union(share.Realigned) }, inputs);
    }

    /// <summary>
    /// <c>candidates</c> to <c>solutions</c>: each is linked to the catalogue, grouped, clustered, and given its source. A group
    /// that reaches beyond its cell goes by <c>deferred</c> and <c>link-counts</c> to the next level, which is this stage with
    /// larger cells.
    /// </summary>
    private (ShareDone, IEnumerable<Batch>) Solve(ShareDone share)
    {
        using var stage = new SkyStage(transport, cycle, output, job);
        long occupied = round.Stage == Stages.FirstLevel ? Math.Max(cycle.Stamps.Occupied, round.Due.Count) : 1;
        stage.Work(round.IsAfresh
            ? KeySet.Of(shares.Deal(stage.Inputs, round.Due, job.WideRows).SelectMany(cells => cells.Ranges))
            : shares.Select(round.Due, occupied));
        return (output.Complete(share), stage.Inputs);
    }

    /// <summary>
    /// Sources that their groups left over become one where they line up as a star that outruns the match radius.
    /// </summary>
    private ShareDone JoinFastStars(ShareDone share)
    {
        var stage = new FastStarStage(transport, cycle, output, job);
        Spread(shares.Deal(stage.Inputs, round.Due, job.WideRows), stage.Work);
        return output.Complete(share);
    }

    /// <summary>
    /// What the round took back and gave, to <c>history</c>: the sources that are created, updated and retired.
    /// </summary>
    private ShareDone ListChanges(ShareDone share) =>
        job.IsOneOff
            ? share
            : share with { Records = ChangeStage.Work(transport, cycle, StoredOutcome.Of(transport, cycle, job), job) };

    /// <summary>Now and then, the differences that rounds have left on a topic are added up.</summary>
    private ShareDone Merge(ShareDone share)
    {
        foreach (var stage in round.Merges.Select(merge => new MergeStage(transport, round.State, merge, output, job)))
        {
            Spread(shares.Deal(stage.Inputs, KeySet.All, job.WideRows), stage.Work);
        }

        return share with { Records = output.Complete(share).Records };
    }

    private void Spread(List<KeySet> jobs, Func<KeySet, long> work) => Spread(jobs, work, rows => rows);

    /// <summary>Does jobs on all the worker's threads.</summary>
    private List<T> Spread<T>(List<KeySet> jobs, Func<KeySet, T> work, Func<T, long> rowsOf)
    {
        var (step, results, rows) = (Stages.Names[round.Stage], new List<T>(), 0L);
        job.Advance(step, 0, 1, 0);
        foreach (var result in jobs.MapInOrder(jobs.Count > 1 ? job.Threads : 1, work))
        {
            results.Add(result);
            job.Advance(step, results.Count, jobs.Count, rows += rowsOf(result));
        }

        return results;
    }
}
