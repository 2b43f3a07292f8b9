using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>The sources in a cone, or else the one with an identifier or a name.</summary>
/// <param name="Cycle">Null for the newest.</param>
/// <param name="MostRows">Of sources, and of detections.</param>
public sealed record Question(
    Cone? Cone, string? Source, bool WithDetections, string? Cycle, int MostRows, bool IsForCsv = false);

/// <summary>Rows as an export has them.</summary>
/// <param name="Detections">The sources' rows of <c>matches</c>, if they were asked for.</param>
/// <param name="Retired">The identifier that was asked for, if it is retired and these are its successors.</param>
public sealed record Answer(TableBatch Sources, TableBatch? Detections, long? Retired) : IDisposable
{
    public void Dispose()
    {
        Sources.Dispose();
        Detections?.Dispose();
    }
}

/// <summary>
/// Answers questions from the last finished round. It shares nothing with a worker, even in the same process: it has its own
/// ledger, and borrows the worker's store as at a checkpoint, to which it adds the later changes. One thread at a time uses it.
/// </summary>
public sealed class SourceLookup(Ledger ledger, string viewFolder, Job job) : IDisposable
{
    /// <summary>Rather than fold more changes than this on its own, it borrows again.</summary>
    private const long MostOwnChanges = 50_000;

    /// <summary>Where carried columns are wider than this, an answer may have fewer detections, in proportion.</summary>
    private const int CarriedBytesPerRow = 1000;

    private KeyedStore? store;
    private long changesAtBorrowing;

    private long Changes => ledger.Cycles.Sum(cycle => cycle.History.Last);

    /// <returns>Null if the cycle never had the identifier.</returns>
    public Answer? Ask(Question question)
    {
        ledger.Refresh();
        if (store is null || Math.Abs(Changes - changesAtBorrowing) > MostOwnChanges)
        {
            store?.Dispose();
            (store, changesAtBorrowing) = (KeyedStore.Borrow(viewFolder, job.ScratchFolder), Changes);

            // The ledger must not be older than the checkpoint.
            ledger.Refresh();
        }

        for (bool rebuilt = false; ;)
        {
            var (cycle, version) = (ledger.Find(question.Cycle), ledger.Version);
            try
            {
                return Ask(question, cycle, store);
            }
            catch (StoreDamagedException) when (!rebuilt)
            {
                store.Clear();
                rebuilt = true;
            }
            catch (RecordGoneException) when (ledger.Refresh().Version != version)
            {
                // A worker has finished a later round, and freed what was being read.
            }
        }
    }

    public void Dispose() => store?.Dispose();

    private static InputException TooMuch(string limit, Question question) => new(
        $"The answer would have more than {limit}, which is the limit. "
        + (question.Cone is null ? "Use" : "Ask for a smaller cone, or use") + " `gaia-xm export`.");

    private Answer? Ask(Question question, Cycle cycle, KeyedStore borrowed)
    {
        using var index = new SourceIndex(borrowed, cycle);
        using var found = new PooledList<SolvedSource>();
        index.CatchUp(ledger.Transport, job);
        var carried = new CarriedColumns(ledger.Transport, cycle, question.IsForCsv);
        long? id = question.Source is null ? null : carried.SourceIdOf(question.Source);
        if (id is null ? !index.ByPlace.Find(question.Cone!.Value, question.MostRows, found) : !index.Find(id.Value, found))
        {
            return id is null ? throw TooMuch($"{question.MostRows} sources", question) : null;
        }

        var detections = question.WithDetections ? Detections(question, found.Span, cycle, carried) : null;
        var tables = new ResultTables(withDetections: false, OptionalColumns.None, withDoubt: !cycle.Solved.IsOfFormat1);
        return new(carried.Named(tables.Sources(found.Span), found.Span), detections,
            found.Span is [var one] && one.Source.SourceId == id ? null : id);
    }

    private TableBatch Detections(Question question, Span<SolvedSource> sources, Cycle cycle, CarriedColumns carried)
    {
        long count = sources.ToArray().Sum(source => (long)source.MatchedTransits);
        if (count > question.MostRows || count * carried.Width > (long)question.MostRows * CarriedBytesPerRow)
        {
            throw TooMuch($"{question.MostRows} detections"
                + (count > question.MostRows ? "" : $" of {CarriedBytesPerRow} carried bytes"), question);
        }

        var present = cycle.SolvedSegments.Present;
        using var curves = LightCurves.Of(sources, ledger.Transport, cycle, job);
        using var own = new ResultTables(withDetections: true, present, withDoubt: !cycle.Solved.IsOfFormat1).Matches(curves);
        using var values = carried.For(curves.Candidates.Span, curves.MatchedDetections.Span);
        return carried.Extend(own, values);
    }
}
