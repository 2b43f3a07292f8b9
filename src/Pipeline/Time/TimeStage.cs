using System.Collections;
using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Classifies the detections of the windows that new or retracted segments touch, and rekeys them by cell. It writes only the
/// difference from the round before: a detection whose values or verdict changed is withdrawn and written again, and the rest
/// cost nothing.
/// </summary>
internal sealed class TimeStage
{
    private readonly ITransport transport;
    private readonly SpuriousClassifier classifier;
    private readonly XmSettings settings;
    private readonly SegmentRange classified, wanted;

    /// <summary>Those of segments that the round retracts, then of those that stay, then of the new.</summary>
    private readonly List<StoredRecord> stored;

    private readonly ShareOutput output;
    private readonly Job job;

    public TimeStage(ITransport transport, Cycle cycle, ShareOutput output, Job job)
    {
        (this.transport, this.output, this.job) = (transport, output, job);
        (classified, wanted) = (cycle.Round!.Classified, cycle.SegmentsOf(cycle.Round.State));
        settings = cycle.ForClassifier();
        classifier = CycleRequest.ClassifierOf(cycle.Opened, settings);
        var near = WithNeighbours(cycle.Round.Due);
        stored =
        [
            .. Records(run => near.Overlaps(run.Windows))
                .Where(record => near.Within(record.Batch.FirstKey, record.Batch.LastKey).Overlaps(record.Windows))
                .OrderBy(record => wanted.Contains(record.Segment.Number)),
        ];
    }

    public List<Batch> Inputs => [.. stored.Select(record => record.Batch)];

    /// <summary>Adds the cells that have read any of these for their offsets.</summary>
    public static KeySet WithBorrowers(KeySet realigned, Cycle cycle)
    {
        var near = new List<long>();
        foreach (int cell in realigned.Keys.Where(cycle.Round!.State.Lenders.Contains))
        {
            double radius = 1.1 * Healpix.GreatestRadiusArcsec(Stages.CellOrder);
            Healpix.CellsNear(Healpix.DirectionOf(cell, Stages.CellOrder), radius, Stages.CellOrder, near);
        }

        return realigned.Union(KeySet.Of(near.Select(cell => (int)cell).Where(cell => cycle.Stamps[0, cell] != 0)));
    }

    /// <returns>The cells in which a detection that measures offsets has changed, when the changes are, and how many.</returns>
    public (KeySet Realigned, List<DayCount> Days, int Rows) Work(KeySet windows)
    {
        var near = WithNeighbours(windows);
        var records = stored.FindAll(record => near.Overlaps(record.Batch.FirstKey, record.Batch.LastKey));
        var (realigned, days, count) = (new BitArray((int)Healpix.CellCount(Stages.CellOrder)), new DayCounter(), 0);
        var cells = new List<int>();

        // Windows too full for the budget are worked in parts, by identifier, each with the bright detections of all the parts.
        int parts = records.Count == 0 ? 0 : (int)(1 + Fullness(records, near) / (2L * job.RowBudget));
        using WindowRows before = new(settings), after = new(settings);
        for (int part = 0; parts > 1 && part < parts; part++)
        {
            Load(records, near, new(part, parts), before, after);
            before.KeepContext(classifier);
            after.KeepContext(classifier);
        }

        for (int part = 0; part < parts; part++)
        {
            Load(records, near, new(part, parts), before, after);
            before.Classify(classifier, new(part, parts), windows);
            after.Classify(classifier, new(part, parts), windows);
            using var changes = Changes(before.Current.Span, after.Current, days);
            for (int row = 0; row < changes.Count; row++)
            {
                if (changes.Rows[row].Aligns && !realigned[changes.Keys[row]])
                {
                    realigned[changes.Keys[row]] = true;
                    cells.Add(changes.Keys[row]);
                }
            }

            count += changes.Count;
            output.Write(Topic.Candidates, 0, RowLayouts.Detections, changes, takesBack: false);
        }

        return (KeySet.Of(cells), days.Counts, count);
    }

    private static KeySet WithNeighbours(KeySet windows) =>
        windows.Map(range => new(Math.Max(0, range.First - 1), range.Last + 1));

    /// <summary>Both are in time order.</summary>
    private static KeyedRows<Detection> Changes(ReadOnlySpan<Detection> before, PooledList<Detection> after, DayCounter days)
    {
        if (before.IsEmpty)
        {
            var all = new KeyedRows<Detection>(after);
            var keys = all.Keys.Resize(after.Count);
            for (int i = 0; i < keys.Length; i++)
            {
                keys[i] = Stages.CellOf(after[i]);
                days.Add(after[i], 1);
            }

            return all;
        }

        var changes = new KeyedRows<Detection>();
        for (int old = 0, now = 0; old < before.Length || now < after.Count;)
        {
            int order = old == before.Length ? 1 : now == after.Count ? -1 : Detection.CompareByTime(before[old], after[now]);
            bool same = order == 0 && before[old] == after[now];
            if (order <= 0 && !same)
            {
                changes.Add(
                    Stages.CellOf(before[old]), before[old] with { Traits = before[old].Traits | DetectionTraits.Withdrawn });
                days.Add(before[old], -1);
            }

            if (order >= 0 && !same)
            {
                changes.Add(Stages.CellOf(after[now]), after[now]);
                days.Add(after[now], 1);
            }

            (old, now) = (order <= 0 ? old + 1 : old, order >= 0 ? now + 1 : now);
        }

        return changes;
    }

    /// <summary>
    /// The rows in some windows. Records reach beyond them, so their sum is only an upper bound; a large one is checked.
    /// </summary>
    private long Fullness(List<StoredRecord> records, KeySet windows)
    {
        long rows = records.Sum(record => (long)record.Batch.Rows);
        if (rows >= 2L * job.RowBudget)
        {
            rows = 0;
            transport.Scan(records.Select(record => record.Batch), RowLayouts.Detections, windows, found => rows += found.Count);
        }

        return rows;
    }

    private void Load(List<StoredRecord> records, KeySet windows, IdPart part, WindowRows before, WindowRows after)
    {
        using var rows = new KeyedRows<Detection>((int)Math.Min(records.Sum(record => (long)record.Batch.Rows), job.RowBudget));
        using var segments = new PooledList<int>();
        var (retracted, old) = (0, 0);
        foreach (var (segment, batch, _) in records)
        {
            transport.Load([batch], RowLayouts.Detections, windows, rows);
            rows.Keys.Clear();

            // Format 1 stored withdrawals for what DropMended works out.
            if (part.Count > 1 || batch.FirstKey == Stages.NoWindow)
            {
                rows.Rows.RemoveFrom(segments.Count, (in row) => !part.Holds(row) || row.Has(DetectionTraits.Withdrawn));
            }

            // Nor do its rows say their survey.
            var added = rows.Rows.Span[segments.Count..];
            var survey = SurveyKinds.Named(segment.Profile);
            foreach (ref var row in added is [{ Survey: SurveyKind.Unnamed }, ..] ? added : [])
            {
                row.Survey = survey;
            }

            segments.Extend(added.Length).Fill(segment.Number);
            retracted = wanted.Contains(segment.Number) ? retracted : rows.Count;
            old = classified.Contains(segment.Number) ? rows.Count : old;
        }

        using var versions = new CurrentRows();
        versions.Resolve(rows.Rows.Span[..old], segments.Span[..old], before.Current);
        versions.Resolve(rows.Rows.Span[retracted..], segments.Span[retracted..], after.Current);
        DropMended(before.Current, classified);
        DropMended(after.Current, wanted);
    }

    /// <summary>A row with no usable time gives way to one with its identifier that has a time, in whichever segment.</summary>
    private void DropMended(PooledList<Detection> rows, SegmentRange segments)
    {
        var ids = new WantedIds(job) { Windows = KeySet.Of(Stages.NoWindow + 1, int.MaxValue) };
        var untimed = new HashSet<long>();
        for (int i = 0; i < rows.Count && double.IsNaN(rows[i].Time); i++)
        {
            if (!rows[i].Has(DetectionTraits.HashedId) && untimed.Add(rows[i].TransitId))
            {
                ids.Add(rows[i].TransitId);
            }
        }

        if (untimed.Count > 0)
        {
            var mended = StoredRecord.Find(transport, Records(ids.MayBeIn), ids, job with { Threads = 1 })
                .Where(hit => hit.Row.Time != 0 && untimed.Contains(hit.Row.Id) && segments.Contains(hit.Segment))
                .Select(hit => hit.Row.Id).ToHashSet();
            rows.RemoveFrom(0, (in row) => double.IsNaN(row.Time) && mended.Contains(row.TransitId));
        }
    }

    /// <summary>
    /// Of the segments that count before the round, or after it. To a cycle that lacks the first, no row is a mere repeat.
    /// </summary>
    private IEnumerable<StoredRecord> Records(Func<SegmentRun, bool> mayMatter) => StoredRecord.Changing(
        classified.Seals(mayMatter).Concat((wanted with { First = classified.Last + 1 }).Seals(mayMatter)),
        wanted.First == 1 ? wanted.RetractedWindows : KeySet.All);
}
