using System.Collections.Concurrent;
using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>One level of the sky stage: loads the cells that are due, has each solved, and stores them in patches.</summary>
internal sealed class SkyStage : IDisposable
{
    private readonly ITransport transport;
    private readonly List<Batch> sources;
    private readonly LinkCountStore? linkCounts;
    private readonly ConcurrentBag<CellSolver> idle = [];
    private readonly Func<CellSolver> newSolver;
    private readonly GroupSolvers groupSolvers;
    private readonly XmSettings settings;
    private readonly int level;
    private readonly Job job;

    public SkyStage(ITransport transport, Cycle cycle, Job job)
    {
        var (state, due) = (cycle.Round!.State, cycle.Round.Due);
        (this.transport, this.job, level) = (transport, job, cycle.Round.Stage - 1);
        Inputs = state.DetectionsFor(level).Overlapping(due);
        sources = cycle.SourcesFor(level, state).Overlapping(due);
        linkCounts = level is > 0 and < Stages.Levels - 1
            ? SumLinkCounts(sources.Count == 0 ? [] : state.Written(0, Topic.LinkCounts))
            : null;
        settings = cycle.InForce();
        groupSolvers = new(settings, cycle.Opened.Generation, level, job);
        newSolver = () => new(settings, level, linkCounts, level == 0 ? new(transport, cycle, settings, job) : null, groupSolvers);
    }

    public List<Batch> Inputs { get; }

    public List<Patch> Work(KeySet cells)
    {
        var solver = idle.TryTake(out var spare) ? spare : newSolver();
        using var patches = new PatchWriter(transport, level, cells, Pieces.ReachArcsec(settings));
        var records = Inputs.Overlapping(cells);
        if (records.RowCount() <= 2L * job.RowBudget)
        {
            SolveLoaded(cells, records, solver, patches);
        }
        else
        {
            SolveCounted(cells, records, solver, patches);
        }

        idle.Add(solver);
        return patches.Finish();
    }

    public void Dispose()
    {
        linkCounts?.Dispose();
        groupSolvers.Dispose();
        foreach (var solver in idle)
        {
            solver.Dispose();
        }
    }

    /// <summary>The first level has seen every link, so the sums of its counts are the global ones.</summary>
    private LinkCountStore SumLinkCounts(List<Batch> records)
    {
        var store = new LinkCountStore(job.ScratchFolder);
        transport.Scan(records, RowLayouts.LinkCounts, KeySet.All, found =>
        {
            foreach (var count in found.Rows.Span)
            {
                store.Add(count.SourceId, count.Links);
            }
        });
        return store;
    }

    /// <summary>Too much to load at once: counts each cell's rows, and takes as many cells as fit.</summary>
    private void SolveCounted(KeySet cells, List<Batch> records, CellSolver solver, PatchWriter patches)
    {
        foreach (var (first, last, rows) in CellInParts.Bundle(transport.CountByKey(records, cells), job.RowBudget))
        {
            if (rows > job.RowBudget)
            {
                new CellInParts(transport, records, sources, level, first, job).Solve(solver, patches);
            }
            else
            {
                SolveLoaded(cells.Within(first, last), records, solver, patches);
            }
        }
    }

    private void SolveLoaded(KeySet cells, List<Batch> records, CellSolver solver, PatchWriter patches)
    {
        using var rows = new KeyedRows<Detection>((int)Math.Min(records.RowCount(), job.RowBudget));
        using var catalogue = new KeyedRows<Source>();
        using RowOrder byCell = new(), catalogueByCell = new();
        transport.Load(records, RowLayouts.Detections, cells, rows);
        byCell.Sort(rows.Keys.Span);
        var seen = byCell.Keys();
        var near = sources.Overlapping(seen);
        int row = 0;

        // A deep catalogue under a thin sky has far more sources than there are detections, so it is loaded a piece at a time.
        foreach (var piece in near.CutIntoJobs(seen, job.RowBudget / 2))
        {
            catalogue.Clear();
            transport.Load(near, RowLayouts.Sources, piece, catalogue);
            catalogueByCell.Sort(catalogue.Keys.Span);
            for (int source = 0; row < byCell.Count && byCell.KeyAt(row) <= piece.Ranges[^1].Last;)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                int cell = byCell.KeyAt(row);
                row = byCell.TakeRun(rows.Rows.Span, row, cell, solver.Detections);
                source = catalogueByCell.TakeRun(catalogue.Rows.Span, source, cell, solver.Sources);
                if (solver.Prepare() > job.RowBudget)
                {
                    new CellInParts(transport, records, near, level, cell, job).Solve(solver, patches);
                }
                else
                {
                    solver.LookAround(cell, patches);
                    solver.SolveCell(cell, patches);
                }
            }
        }
    }
}
