using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>The <c>neighbourhood</c> table: a row for each earlier source and neighbour, or one with no neighbour.</summary>
internal static class NeighbourhoodTable
{
    private const int BatchRows = 8192;

    private static readonly Column[] Columns =
    [
        new("old_source_id", ColumnType.Int64) { Ucd = "meta.id.cross", Description = "The source in the earlier result" },
        new("new_source_id", ColumnType.Int64) { Ucd = "meta.id.cross", Nullable = true, Description = "A present source that is near it or holds some of its transits" },
        new("angular_distance", ColumnType.Float64) { Unit = "mas", Ucd = "pos.angDistance", Decimals = 2, Description = "Between the two, at the earlier epoch" },
        new("magnitude_difference", ColumnType.Float64) { Unit = "mag", Ucd = "phot.mag;arith.diff", Decimals = 3, Description = "Present less earlier" },
        new("proper_motion_propagation", ColumnType.Boolean) { Ucd = "meta.code.status", Description = "The present source was moved to the earlier epoch" },
        new("shared_transits", ColumnType.Int64) { Ucd = "meta.number", Description = "Transits of the earlier source that the present one holds" },
        new("old_transits", ColumnType.Int64) { Ucd = "meta.number", Description = "All transits of the earlier source" },
        new("ra", ColumnType.Float64) { Unit = "deg", Ucd = "pos.eq.ra;meta.main", Description = "Right ascension of the earlier source" },
        new("dec", ColumnType.Float64) { Unit = "deg", Ucd = "pos.eq.dec;meta.main", Description = "Declination of the earlier source" },
    ];

    public static void Write(IEnumerable<Trace> traces, string folder, TableFormat format)
    {
        using var writer = TableWriter.Create(folder, "neighbourhood", format, Columns);
        var pairs = traces.SelectMany(trace => trace.Neighbours.Select(row => (Neighbour?)row).DefaultIfEmpty(), (trace, row) => (trace.Earlier, row));
        foreach (var rows in pairs.Chunk(BatchRows))
        {
            using var batch = new TableBatch(Columns, rows.Length);
            for (int i = 0; i < rows.Length; i++)
            {
                var (earlier, neighbour) = rows[i];
                var present = neighbour?.Present;
                batch.Longs(0)[i] = earlier.SourceId;
                batch.Longs(1)[i] = present?.SourceId ?? TableBatch.NullLong;
                batch.Doubles(2)[i] = Math.Round(present?.ArcsecTo(earlier) * 1000 ?? double.NaN, 2);
                batch.Doubles(3)[i] = Math.Round(present?.Mag - earlier.Mag ?? double.NaN, 3) + 0.0;
                batch.Bytes(4)[i] = (byte)(present?.HasMotion == true ? 1 : 0);
                batch.Longs(5)[i] = neighbour?.SharedTransits ?? 0;
                batch.Longs(6)[i] = earlier.Transits;
                (batch.Doubles(7)[i], batch.Doubles(8)[i]) = (earlier.Ra, earlier.Dec);
            }

            writer.Write(writer.Encode(batch));
        }

        writer.Complete();
    }
}
