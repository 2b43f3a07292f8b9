using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The last stage of a round: writes to the history what became of each source. First come the created and the updated, in order
/// of place; then the retired, so that a follower has met their successors.
/// </summary>
internal static class ChangeStage
{
    public static Batch[] Work(ITransport transport, Cycle cycle, RoundOutcome round, Job job)
    {
        using var history = new HistoryWriter(transport, cycle.History);
        foreach (var batch in History.Read(transport, cycle, since: history.Last))
        {
            foreach (ref var source in batch.Sources.Span)
            {
                history.Add(ChangeKind.Created, source, ofFormat1: true);
            }
        }

        Write(round, history, job);
        return history.Finish();
    }

    public static void Write(RoundOutcome round, HistoryWriter history, Job job)
    {
        // With no history there were no sources, so a first round is read once and compared with nothing.
        var comparison = history.Last == 0 ? null : new SourceComparison(round, job);
        using var succession = comparison is { AnyRetired: true } ? new Succession(job) : null;
        int ordinal = 0;
        foreach (var solution in succession is null ? [] : round.Before())
        {
            job.Cancellation.ThrowIfCancellationRequested();
            succession!.AddRetired(solution, () => comparison!.IsRetired(ordinal++));
        }

        ordinal = 0;
        foreach (var solution in round.After())
        {
            job.Cancellation.ThrowIfCancellationRequested();
            succession?.AddLiving(solution);
            foreach (ref var source in solution.Sources.Span)
            {
                if ((comparison is null ? ChangeKind.Created : comparison.ChangeOf(ordinal++)) is { } kind)
                {
                    history.Add(kind, source);
                }
            }
        }

        succession?.WriteTo(history);
    }
}
