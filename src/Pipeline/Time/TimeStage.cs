using System.Collections;
using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Classifies the detections of the windows that new segments touch, and rekeys them by cell. It writes only the difference from
/// the round before: a detection whose values or verdict changed is withdrawn and written again, and the rest cost nothing.
/// </summary>
internal sealed class TimeStage
{
    private readonly ITransport transport;
    private readonly SpuriousClassifier classifier;
    private readonly XmSettings settings;
    private readonly List<(int Segment, Batch Batch)> stored;
    /// <summary>By segment, for the rows of format 1, which do not say.</summary>
    private readonly Dictionary<int, SurveyKind> surveys;

    private readonly int solvedThrough;
    private readonly ShareOutput output;
    private readonly Job job;

    public TimeStage(ITransport transport, Cycle cycle, ShareOutput output, Job job)
    {
        (this.transport, this.output, this.job, solvedThrough) = (transport, output, job, cycle.Round!.ClassifiedThrough);
        settings = cycle.ForClassifier();
        classifier = CycleRequest.ClassifierOf(cycle.Opened, settings);
        surveys = cycle.SegmentsThrough(cycle.Round.State.Through).ToDictionary(segment => segment.Number, segment => SurveyKinds.Named(segment.Profile));
        var near = WithNeighbours(cycle.Round.Due);
        stored = [.. cycle.SegmentsThrough(cycle.Round.State.Through)
            .SelectMany(segment => segment.Records.Overlapping(near).Select(batch => (segment.Number, batch)))];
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

    private static KeySet WithNeighbours(KeySet windows) => windows.Map(range => new(Math.Max(0, range.First - 1), range.Last + 1));

    /// <summary>Both are in time order, and a detection is never lost from one to the next unless its time was unusable.</summary>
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
                changes.Add(Stages.CellOf(before[old]), before[old] with { Traits = before[old].Traits | DetectionTraits.Withdrawn });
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
    private long Fullness(List<(int Segment, Batch Batch)> records, KeySet windows)
    {
        long rows = records.Sum(record => (long)record.Batch.Rows);
        if (rows >= 2L * job.RowBudget)
        {
            rows = 0;
            transport.Scan(records.Select(record => record.Batch), RowLayouts.Detections, windows, found => rows += found.Count);
        }

        return rows;
    }

    private void Load(List<(int Segment, Batch Batch)> records, KeySet windows, IdPart part, WindowRows before, WindowRows after)
    {
        using var rows = new KeyedRows<Detection>((int)Math.Min(records.Sum(record => (long)record.Batch.Rows), job.RowBudget));
        using var segments = new PooledList<int>();
        int old = 0;
        foreach (var (segment, batch) in records)
        {
            transport.Load([batch], RowLayouts.Detections, windows, rows);
            rows.Keys.Clear();
            if (part.Count > 1)
            {
                rows.Rows.RemoveFrom(segments.Count, (in row) => !part.Holds(row));
            }

            foreach (ref var row in rows.Count > segments.Count && rows.Rows[segments.Count].Survey == default ? rows.Rows.Span[segments.Count..] : [])
            {
                row.Survey = surveys[segment];
            }

            segments.Extend(rows.Count - segments.Count).Fill(segment);
            old = segment <= solvedThrough ? rows.Count : old;
        }

        using var versions = new CurrentRows();
        versions.Resolve(rows.Rows.Span[..old], segments.Span[..old], before.Current);
        versions.Resolve(rows.Rows.Span, segments.Span, after.Current);
    }
}
