using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Joins what the groups left over into fast stars, cell by cell. Each cell sees all the pieces within reach of it, and stores the
/// stars that start in it. The groups' solutions stay as they are: <see cref="FastStars"/> takes the pieces out when they are read.
/// </summary>
internal sealed class FastStarStage(ITransport transport, Cycle cycle, Job job)
{
    /// <summary>A cell with more left over than this is not searched: among so many, no line would be significant.</summary>
    private const int MostRows = 1 << 20;

    private readonly XmSettings settings = cycle.InForce();

    public List<Batch> Inputs { get; } = cycle.Round!.State.LeftOver.Overlapping(cycle.Round.Due);

    /// <summary>Files each piece under its own cell, and under those that it can reach in any of eight directions.</summary>
    public static void File(ReadOnlySpan<Detection> leftOver, double reachArcsec, KeyedRows<Detection> into)
    {
        Span<int> cells = stackalloc int[9];
        for (int count = 0, row = 0; row < leftOver.Length; row++)
        {
            ref readonly var detection = ref leftOver[row];
            if (detection.OpensSource)
            {
                (cells[0], count) = (Stages.CellOf(detection), 1);
                var plane = TangentPlane.At(detection.Ra, detection.Dec);
                bool nearEdge = Healpix.ArcsecToEdge(detection.Ra, detection.Dec, Stages.CellOrder) < reachArcsec;
                for (int degrees = 0; degrees < 360 && nearEdge; degrees += 45)
                {
                    var (sin, cos) = PortableMath.SinCosDegrees(degrees);
                    var (ra, dec) = plane.DirectionAt(1.1 * reachArcsec * sin, 1.1 * reachArcsec * cos).ToRaDec();
                    cells[count] = (int)Healpix.CellOf(ra, dec, Stages.CellOrder);
                    count += cells[..count].Contains(cells[count]) ? 0 : 1;
                }
            }

            foreach (int cell in cells[..count])
            {
                into.Add(cell, detection);
            }
        }
    }

    public List<Patch> Work(KeySet cells)
    {
        var (records, patches, search) = (Inputs.Overlapping(cells), new List<Patch>(), new FastStarSearch(settings));
        using var solver = new GroupSolver(settings, cycle.Opened.Generation, level: 0);
        using var rows = new KeyedRows<Detection>();
        using var byCell = new RowOrder();
        using var inCell = new PooledList<Detection>();
        foreach (var (first, last, count) in CellInParts.Bundle(transport.CountByKey(records, cells), Math.Min(job.RowBudget, MostRows)))
        {
            rows.Clear();
            transport.Load(count <= MostRows ? records : [], RowLayouts.Detections, cells.Within(first, last), rows);
            byCell.Sort(rows.Keys.Span);
            for (int place = 0; place < byCell.Count;)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                int cell = byCell.KeyAt(place);
                place = byCell.TakeRun(rows.Rows.Span, place, cell, inCell);
                foreach (ref var row in inCell.Span)
                {
                    // A suspect among them was rescued.
                    row.Verdict = RejectReason.None;
                }

                if (inCell.Count > 2 && search.Find(inCell.Span.ToArray(), cell, Stages.CellOrder) is [_, ..] stars)
                {
                    patches.Add(Store(cell, stars, solver));
                }
            }
        }

        return patches;
    }

    private Patch Store(int cell, List<(Detection[] Detections, int Pieces)> stars, GroupSolver solver)
    {
        using var solution = new Solution();
        var tally = default(Tally);
        foreach (var (detections, pieces) in stars)
        {
            solver.SolveAsOneStar(DetectionGroup.Of(detections, settings.Match.RadiusArcsec), solution);
            tally.Sources[(int)SourceStatus.New] += 1 - pieces;
        }

        var writer = new BatchWriter(transport);
        writer.Write(cell, cell, solution);
        return new(cell, cell, writer.Finish(), [], tally);
    }
}
