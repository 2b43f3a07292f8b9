using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Solves a cell that is too full for the budget: it is quartered until each part fits, the parts are solved as cells, and what they
/// defer is solved last. The parts follow from the current detections alone, and the groups are those of the whole cell.
/// </summary>
internal sealed class CellInParts(
    ITransport transport, IReadOnlyList<Batch> detections, IReadOnlyList<Batch> sources, int level, int cell, Job job)
{
    private const int Depth = 6;

    private readonly KeySet key = KeySet.Of(cell, cell);
    private readonly int finestOrder = Math.Max(Stages.OrderOf(level), 0) + Depth;
    private readonly int origin = cell << (2 * Depth);

    /// <summary>Runs of consecutive keys that together fit the budget. A key that does not fit stands alone.</summary>
    public static IEnumerable<(int First, int Last, long Rows)> Bundle(IEnumerable<(int Key, long Rows)> counts, int budget)
    {
        (int First, int Last, long Rows) bundle = default;
        foreach (var (key, rows) in counts)
        {
            if (bundle.Rows > 0 && bundle.Rows + rows > budget)
            {
                yield return bundle;
                bundle = default;
            }

            bundle = (bundle.Rows > 0 ? bundle.First : key, key, bundle.Rows + rows);
        }

        if (bundle.Rows > 0)
        {
            yield return bundle;
        }
    }

    public void Solve(CellSolver solver, PatchWriter patches)
    {
        long[] counts = new long[(Stages.OrderOf(level) < 0 ? 12 : 1) << (2 * Depth)];
        transport.Scan(detections, RowLayouts.Detections, key, found =>
        {
            foreach (ref var row in found.Rows.Span)
            {
                counts[PlaceOf(row)] += row.Has(DetectionTraits.Withdrawn) ? -1 : 1;
            }
        });
        using var deferred = new PooledList<Detection>();
        using var deferredSources = new PooledList<Source>();
        if (counts.Sum() <= job.RowBudget)
        {
            // It was only the withdrawn rows that made it look full.
            Load(0, counts.Length, solver, whole: true);
            solver.LookAround(cell, patches);
        }
        else
        {
            for (int start = 0; start < counts.Length; start += 1 << (2 * Depth))
            {
                SolveParts(start, Depth);
            }

            solver.Detections.Clear();
            solver.Detections.Add(deferred.Span);
            solver.Sources.Clear();
            solver.Sources.Add(deferredSources.Span);
            solver.Prepare();
        }

        solver.SolveCell(cell, patches);

        void SolveParts(int start, int depth)
        {
            int size = 1 << (2 * depth);
            long rows = counts.Skip(start).Take(size).Sum();
            if (rows > job.RowBudget && depth > 0)
            {
                for (int quarter = 0; quarter < 4; quarter++)
                {
                    SolveParts(start + quarter * size / 4, depth - 1);
                }
            }
            else if (rows > 0)
            {
                RefuseTooMany(rows, start, solver.Match);
                Load(start, size, solver, whole: false);
                solver.LookAround(cell, patches);
                var left = solver.SolvePart(finestOrder - depth, (origin + start) >> (2 * depth), cell, patches);
                deferred.Add(left.Deferred.Span);
                deferredSources.Add(left.DeferredSources.Span);
            }
        }
    }

    private int PlaceOf(in Detection row) => Stages.CellOf(row, finestOrder) - origin;

    private void RefuseTooMany(long rows, int place, MatchSettings match)
    {
        if (rows > Math.Max(match.MaxGroupDetections, job.RowBudget))
        {
            var (ra, dec) = Healpix.CentreOf(origin + place, finestOrder);
            throw new EngineException(
                $"{rows} detections lie together near ra {ra:F4}, dec {dec:F4}, which is over the limit match.max_group_detections = "
                + $"{match.MaxGroupDetections}. Check the positions, or raise the limit.");
        }
    }

    private void Load(int start, int size, CellSolver solver, bool whole)
    {
        solver.Detections.Clear();
        solver.Sources.Clear();
        transport.Scan(detections, RowLayouts.Detections, key, found =>
        {
            job.Cancellation.ThrowIfCancellationRequested();
            found.Rows.RemoveFrom(0, (in row) => (uint)(PlaceOf(row) - start) >= size);
            solver.Detections.Add(found.Rows.Span);
        });
        int shift = int.Log2(size), order = finestOrder - shift / 2;
        var centre = whole ? default : Healpix.DirectionOf((origin + start) >> shift, order);
        transport.Scan(sources, RowLayouts.Sources, key, found =>
        {
            found.Rows.RemoveFrom(0, (in source) => !whole
                && !solver.Reaches(source, centre, Healpix.GreatestRadiusArcsec(order)));
            solver.Sources.Add(found.Rows.Span);
        });
        solver.Prepare();
    }
}
