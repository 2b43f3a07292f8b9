using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>The <c>neighbourhood</c> table: a row for each earlier source and neighbour, or one with no neighbour.</summary>
internal static class NeighbourhoodTable
{
    private const int BatchRows = 8192;

    private static readonly Column[] Columns =
    [
        Of("old_source_id", ColumnType.Int64, "meta.id.cross", "The source in the earlier result"),
        Of("new_source_id", ColumnType.Int64, "meta.id.cross", "A present source that it leads to") with { Nullable = true },
        Of("angular_distance", ColumnType.Float64, "pos.angDistance", "At the earlier epoch", "mas") with { Decimals = 2 },
        Of("magnitude_difference", ColumnType.Float64, "phot.mag;arith.diff", "Present less earlier", "mag")
            with { Decimals = 3 },
        Of("proper_motion_propagation", ColumnType.Boolean, "meta.code.status",
            "The present source was moved to the earlier epoch"),
        Of("shared_transits", ColumnType.Int64, "meta.number", "Transits of the earlier source that the present one holds"),
        Of("old_transits", ColumnType.Int64, "meta.number", "All transits of the earlier source"),
        Of("ra", ColumnType.Float64, "pos.eq.ra;meta.main", "Right ascension of the earlier source", "deg"),
        Of("dec", ColumnType.Float64, "pos.eq.dec;meta.main", "Declination of the earlier source", "deg"),
    ];

    public static void Write(IEnumerable<Trace> traces, string folder, TableFormat format)
    {
        using var writer = TableWriter.Create(folder, "neighbourhood", format, Columns);
        var pairs = traces.SelectMany(
            trace => trace.Neighbours.Select(row => (Neighbour?)row).DefaultIfEmpty(), (trace, row) => (trace.Earlier, row));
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

    private static Column Of(string name, ColumnType type, string ucd, string description, string? unit = null) =>
        new(name, type) { Ucd = ucd, Description = description, Unit = unit };
}
