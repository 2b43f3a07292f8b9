using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Finds the catalogue sources that are in no group. No stage sees them all, since a cell without detections is never worked.
/// </summary>
internal sealed class UnmatchedSources(ITransport transport, Cycle cycle, StoredResult result, Job job) : IDisposable
{
    // A deferred group may have closed far from its sources' own cells, so those sources are kept by identifier.
    private readonly LinkCountStore deferred = new(job.ScratchFolder);
    private long grouped;

    /// <summary>Call for every solution, before <see cref="Pieces"/>.</summary>
    public void Note(int level, Solution solution)
    {
        grouped += solution.Candidates.Count;
        foreach (ref var source in level > 0 ? solution.Candidates.Span : [])
        {
            deferred.Add(source.SourceId, 1);
        }
    }

    public List<KeySet> Pieces() =>
        grouped == cycle.Opened.CatalogueSources ? [] : cycle.Opened.Catalogue.CutIntoJobs(KeySet.All, job.RowBudget / 4);

    /// <summary>By cell, and then by identifier. Any thread may call it.</summary>
    public PooledList<Source> In(KeySet cells)
    {
        using var taken = new KeyIndex();
        taken.Reset(1024);
        foreach (var portion in result.Portions(0, cells, job.RowBudget / 4))
        {
            using var solution = transport.LoadSolution(portion.Records, candidatesOnly: true);
            foreach (ref var source in solution.Candidates.Span)
            {
                taken.Entry(source.SourceId) = 0;
            }
        }

        using var catalogue = new KeyedRows<Source>();
        using var byCell = new RowOrder();
        using var inCell = new PooledList<Source>();
        using var scratch = new PooledList<long>();
        transport.Load(cycle.Opened.Catalogue, RowLayouts.Sources, cells, catalogue);
        byCell.Sort(catalogue.Keys.Span);
        var unmatched = new PooledList<Source>();
        for (int place = 0; place < byCell.Count;)
        {
            int cell = byCell.KeyAt(place);
            place = byCell.TakeRun(catalogue.Rows.Span, place, cell, inCell);
            inCell.RemoveFrom(0, (in source) =>
                taken.Find(source.SourceId) != KeyIndex.Absent || CatalogueIntake.HomeOf(source) != cell
                    || deferred.Get(source.SourceId) > 0);
            CellSolver.SortDistinct(inCell, scratch);
            unmatched.Add(inCell.Span);
        }

        return unmatched;
    }

    public void Dispose() => deferred.Dispose();
}
