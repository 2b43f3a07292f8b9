using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The group block's work on some cells: reads what the round has changed, and gives its groups as they were and as they are.
/// That is the islands round the changes, from the worker's view; or else whole cells, from the topics. One thread uses it.
/// </summary>
internal sealed class CellReader : IDisposable
{
    private readonly ITransport transport;
    private readonly Cycle cycle;
    private readonly Round round;
    private readonly Job job;
    private readonly int level;
    private readonly CellGrouper before, after;
    private readonly Surroundings aroundBefore, aroundAfter;
    private readonly CellView? view;
    private readonly Islands? islands;

    public CellReader(ITransport transport, Cycle cycle, (Side Before, Side After) sides, ShareOutput output, Job job)
    {
        var settings = cycle.InForce();
        (this.transport, this.cycle, this.job, round, level) = (transport, cycle, job, cycle.Round!, sides.After.Level);
        (before, after) =
            (new(sides.Before, settings, output, round.IsAfresh, job), new(sides.After, settings, output, round.IsAfresh, job));
        (aroundBefore, aroundAfter) =
            (new(transport, cycle, sides.Before, output, job), new(transport, cycle, sides.After, output, job));
        view = job.Store is null ? null : new(job.Store, cycle, level, settings.LinkArcsec, aroundAfter.ReachArcsec);
        islands = view is null ? null : new(view, settings, after.RangeArcsec);
    }

    public IEnumerable<Lot> Group(KeySet cells)
    {
        var known = round.IsAfresh ? KeySet.Empty : KeySet.Of(cells.Keys.Where(cell => cycle.Stamps[level, cell] != 0));
        var done = new HashSet<int>();
        foreach (var lot in GroupIslands(known, done))
        {
            yield return lot;
        }

        var whole = GroupWhole(KeySet.Of(known.Keys.Where(cell => !done.Contains(cell))), before, aroundBefore)
            .Concat(GroupWhole(
                done.Count == 0 ? cells : KeySet.Of(cells.Keys.Where(cell => !done.Contains(cell))), after, aroundAfter));
        foreach (var lot in whole)
        {
            yield return lot;
        }
    }

    public void Dispose()
    {
        view?.Dispose();
        islands?.Dispose();
        Disposal.DisposeAll(before, after, aroundBefore, aroundAfter);
    }

    private IEnumerable<Lot> GroupIslands(KeySet cells, HashSet<int> done)
    {
        var (state, newSources) = (round.State, level == 0 ? [] : round.State[Topic.Sources, level].Of(round.State.Round));
        using var changed =
            new KeyReader<Detection>(transport, state.DetectionsFor(level).Of(state.Round), RowLayouts.Detections, cells, job);
        using var added = new KeyReader<Source>(transport, newSources, RowLayouts.Sources, cells, job);
        using var changes = new PooledList<Detection>();
        using var sources = new PooledList<Source>();
        foreach (int cell in view is null ? [] : cells.Keys)
        {
            job.Cancellation.ThrowIfCancellationRequested();

            // A cell that is over the budget has its offsets measured part by part, which the view knows nothing of.
            if ((level == 0 && round.Realigned.Contains(cell)) || !view!.TryOpen(cell, cycle.Stamps[level, cell])
                || !changed.TryRead(cell, changes) || view.Count + changes.Count > job.RowBudget)
            {
                continue;
            }

            added.Read(cell, sources);
            CurrentRows.KeepDistinct(sources);
            islands!.Load(changes, sources.Span, before, after, aroundAfter.MarkSpikes);
            view.Stamp(round.Opened.Stamp);
            done.Add(cell);
            foreach (var grouper in new[] { before, after })
            {
                grouper.Settle();
                foreach (var lot in grouper.GroupCell(cell, Stages.FirstPlaceOf(level, cell)))
                {
                    yield return lot;
                }
            }
        }

        foreach (var lot in before.Flush().Concat(after.Flush()))
        {
            yield return lot;
        }
    }

    private IEnumerable<Lot> GroupWhole(KeySet cells, CellGrouper grouper, Surroundings around)
    {
        using var detections = new KeyReader<Detection>(transport, grouper.Side.Detections, RowLayouts.Detections, cells, job);
        using var sources = new KeyReader<Source>(transport, grouper.Side.Sources, RowLayouts.Sources, cells, job);
        foreach (int cell in cells.Keys)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            using var full = detections.TryRead(cell, grouper.Detections)
                ? null
                : new FullCell(transport, grouper.Side.Detections, level, cell, job);

            // It may be only the withdrawn rows that made it look full.
            using var parts = full?.Count > job.RowBudget ? new PartGrouper(cell, full, grouper, around, job) : null;
            foreach (var lot in parts?.Group(sources) ?? GroupAtOnce(cell, full))
            {
                yield return lot;
            }
        }

        foreach (var lot in grouper.Flush())
        {
            yield return lot;
        }

        IEnumerable<Lot> GroupAtOnce(int cell, FullCell? full)
        {
            int place = Stages.FirstPlaceOf(level, cell);
            full?.Read(0, full.Spots, grouper.Detections);
            sources.Read(cell, grouper.Sources);
            grouper.Settle();
            around.Prepare(cell, place, grouper);
            if (!grouper.Side.IsBefore && grouper.Detections.Count > 0)
            {
                view?.Keep(cell, grouper.Detections.Span, grouper.Sources.Span, round.Opened.Stamp);
            }

            return grouper.GroupCell(cell, place);
        }
    }
}
