using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Finds the catalogue sources that are in no group. No stage sees them all, since a cell without detections is never worked.
/// </summary>
internal sealed class UnmatchedSources(ITransport transport, Cycle cycle, StoredResult result, Job job) : IDisposable
{
    private static readonly int CellsPerBucket = (int)Healpix.CellCount(Stages.CellOrder) / Spill<long>.Buckets;

    /// <summary>The sources of deferred groups, which may have closed far away, by their own cells.</summary>
    private readonly Spill<long> deferred = new(job.ScratchFolder);
    private long grouped;

    /// <summary>Call for every solution, before <see cref="Pieces"/>.</summary>
    public void Note(int level, Solution solution)
    {
        grouped += solution.Candidates.Count;
        foreach (ref var source in level > 0 ? solution.Candidates.Span : [])
        {
            deferred.AddTo(CatalogueIntake.HomeOf(source) / CellsPerBucket, source.SourceId);
        }
    }

    public List<KeySet> Pieces() =>
        grouped == cycle.Opened.CatalogueSources ? [] : cycle.Opened.Catalogue.CutIntoJobs(KeySet.All, job.WideRows);

    /// <summary>Those of one piece, as rows of the lineage; or, if they are kept, of the sources.</summary>
    public Solution SolutionOf(KeySet cells, bool keep)
    {
        var solution = new Solution();
        using var sources = In(cells);
        solution.Candidates.Add(sources.Span);
        foreach (ref var source in sources.Span)
        {
            if (keep)
            {
                solution.Sources.Add(UnseenSources.Carried(source, cycle.Opened.Generation));
            }
            else
            {
                solution.Lineage.Add(new Lineage { OldSourceId = source.SourceId, Fate = Fate.Unmatched });
            }
        }

        return solution;
    }

    public void Dispose() => deferred.Dispose();

    /// <summary>By cell, and then by identifier. Any thread may call it.</summary>
    private PooledList<Source> In(KeySet cells)
    {
        using var taken = new KeyIndex();
        taken.Reset(1024);
        foreach (var solution in result.Groups(0, cells, job.WideRows))
        {
            foreach (ref var source in solution.Candidates.Span)
            {
                taken.Entry(source.SourceId) = 0;
            }

            solution.Dispose();
        }

        using var ids = new PooledList<long>();
        int last = Math.Min(cells.Ranges[^1].Last / CellsPerBucket, Spill<long>.Buckets - 1);
        for (int bucket = cells.Ranges[0].First / CellsPerBucket; bucket <= last; bucket++)
        {
            deferred.Read(bucket, ids);
            foreach (long id in ids.Span)
            {
                taken.Entry(id) = 0;
            }
        }

        using var catalogue = new KeyedRows<Source>();
        using var byCell = new RowOrder();
        using var inCell = new PooledList<Source>();
        transport.Load(cycle.Opened.Catalogue, RowLayouts.Sources, cells, catalogue);
        byCell.Sort(catalogue.Keys.Span);
        var unmatched = new PooledList<Source>();
        for (int place = 0; place < byCell.Count;)
        {
            int cell = byCell.KeyAt(place);
            place = byCell.TakeRun(catalogue.Rows.Span, place, cell, inCell);
            inCell.RemoveFrom(0, (in source) =>
                taken.Find(source.SourceId) != KeyIndex.Absent || CatalogueIntake.HomeOf(source) != cell);
            CurrentRows.KeepDistinct(inCell);
            unmatched.Add(inCell.Span);
        }

        return unmatched;
    }
}
