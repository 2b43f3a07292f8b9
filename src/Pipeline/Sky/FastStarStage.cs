using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Joins what the groups left over into fast stars, cell by cell. Each cell sees all the pieces within reach of it, and stores
/// the stars that start in it. The groups' solutions stay as they are: <see cref="FastStars"/> takes the pieces out when they are
/// read.
/// </summary>
internal sealed class FastStarStage(ITransport transport, Cycle cycle, ShareOutput output, Job job)
{
    /// <summary>A cell with more left over than this is not searched: among so many, no line would be significant.</summary>
    private const int MostRows = 1 << 20;

    private readonly XmSettings settings = cycle.InForce();
    private readonly CycleState state = cycle.Round!.State;

    public Batch[] Inputs => state.DetectionsFor(Stages.Levels).Records;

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

    /// <returns>The detections of the stars that it has found.</returns>
    public long Work(KeySet cells)
    {
        var (search, pieces) = (new FastStarSearch(settings), new List<int>());
        GroupClusterer? clusterer = null;
        using var reader = new KeyReader<Detection>(transport, Inputs, RowLayouts.Detections, cells, job);
        using var rows = new PooledList<Detection>();
        using var lot = new Lot(takesBack: false);
        foreach (int cell in cells.Keys)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            Read(reader, cell, rows);
            foreach (var star in rows.Count is > 2 and <= MostRows
                ? search.Find(rows.Span.ToArray(), cell, Stages.CellOrder)
                : [])
            {
                var group = DetectionGroup.Of(star.Detections, settings.Match.RadiusArcsec);
                lot.Add(Stages.FirstPlaceOf(Stages.Levels, cell), group, [],
                    [.. group.Detections.ToArray().Select(row => row.Links)]);
                lot.Keep(ref lot.Groups.Span[^1], (clusterer ??= new(settings)).AsOneStar(group, star.RarityGain));
                pieces.Add(star.Pieces);
            }
        }

        if (pieces.Count > 0)
        {
            using var resolver = new LotResolver(settings, cycle.Opened.Generation, Stages.Levels);
            resolver.Resolve(lot);
            for (int star = 0; star < pieces.Count; star++)
            {
                lot.Solution.Groups[star].Pieces = pieces[star];
            }
        }

        using var old =
            StoredGroups.Current(transport, state[Topic.Solutions, Stages.Levels].Records, Stages.PlacesOf(Stages.Levels, cells));
        output.Write(Stages.Levels, old, takesBack: true);
        output.Write(Stages.Levels, lot.Solution, takesBack: false);
        return lot.Rows;
    }

    /// <summary>A piece's rows are given and taken back together, so those that stand are still piece by piece.</summary>
    private static void Read(KeyReader<Detection> reader, int cell, PooledList<Detection> rows)
    {
        if (!reader.TryRead(cell, rows))
        {
            long count = 0;
            reader.Scan(cell, found => count += found.Span.ToArray().Sum(row => row.Has(DetectionTraits.Withdrawn) ? -1 : 1));
            reader.Scan(cell, found => rows.Add(count <= MostRows ? found.Span : []));
        }

        CurrentRows.KeepLast(rows);
        foreach (ref var row in rows.Span)
        {
            // A suspect among them was rescued.
            row.Verdict = RejectReason.None;
        }
    }
}
