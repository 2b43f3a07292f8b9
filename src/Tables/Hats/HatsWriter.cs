using System.Buffers.Binary;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// A HATS catalogue. Each partition is the largest HEALPix cell that has few enough rows; its rows are sorted by
/// <c>_healpix_29</c>, and those of equal index stay in the order in which they came.
/// </summary>
internal sealed class HatsWriter : TableWriter
{
    private const string IndexName = "_healpix_29";
    private const int FinestOrder = 8, RunBytes = 48 << 20;

    private readonly string folder, name;
    private readonly Column[] columns;
    private readonly RowLayout layout;
    private readonly RowSorter sorter;
    private readonly int ra, dec, partitionRows;
    private readonly long[] counts = new long[Healpix.CellCount(FinestOrder)];
    private long unplaced;

    public HatsWriter(string folder, string name, IReadOnlyList<Column> own, int partitionRows = 1_000_000)
    {
        (this.folder, this.name, this.partitionRows, ra, dec) =
            (folder, name, partitionRows, IndexOf(own, "ra"), IndexOf(own, "dec"));
        var index = new Column(IndexName, ColumnType.Int64)
        {
            Nullable = true,
            Description = "Nested HEALPix cell at order 29",
            Ucd = "pos.healpix",
        };
        columns = [index, .. own];
        layout = new RowLayout(columns, spellWords: false);
        Directory.CreateDirectory(Path.Combine(folder, HatsFolder.Dataset));
        sorter = new RowSorter(folder, layout.Width, Math.Min(RunBytes / layout.Width, partitionRows));
    }

    public static bool HasPositions(IReadOnlyList<Column> columns) => IndexOf(columns, "ra") >= 0 && IndexOf(columns, "dec") >= 0;

    public override EncodedBatch Encode(TableBatch batch)
    {
        var packed = layout.Pack(batch);
        for (int row = 0; row < batch.Rows; row++)
        {
            var (alpha, delta) = (batch.Doubles(ra)[row], batch.Doubles(dec)[row]);
            long index = double.IsFinite(alpha) && Math.Abs(delta) <= 90
                ? Healpix.CellOf(Angles.WrapRa(alpha), delta, Healpix.MaxOrder)
                : TableBatch.NullLong;
            BinaryPrimitives.WriteInt64BigEndian(packed.Bytes.Span[(row * layout.Width)..], index);
        }

        return packed;
    }

    public override void Complete()
    {
        var partitions = Enumerable.Range(0, 12).SelectMany(cell => Partitions(0, cell)).ToList();
        using var rows = sorter.Sorted().GetEnumerator();
        if (unplaced > 0)
        {
            WriteFile(Path.Combine(folder, HatsFolder.Unplaced), rows, unplaced);
        }

        string dataset = Path.Combine(folder, HatsFolder.Dataset);
        var schema = WriteFile(Path.Combine(dataset, HatsFolder.SchemaFile), rows, 0);
        var groups = new List<ThriftValue>();
        foreach (var (order, cell, count) in partitions)
        {
            string relative = HatsFolder.PartitionOf(order, cell) + ".parquet";
            groups.AddRange(ParquetFraming.RowGroupsOf(WriteFile(Path.Combine(dataset, relative), rows, count), relative));
        }

        // _metadata is the footers of all the partitions in one.
        var all = schema.With(ParquetFraming.RowCount, ThriftValue.Of(counts.Sum()))
            .With(ParquetFraming.RowGroups, ThriftValue.Of(groups));
        ParquetFraming.WriteFooter(Path.Combine(dataset, HatsFolder.FootersFile), all);
        Describe(partitions);
    }

    public override void Dispose() => sorter.Dispose();

    protected override void Append(ReadOnlySpan<byte> bytes, int rows)
    {
        for (int row = 0; row < rows; row++)
        {
            long index = BinaryPrimitives.ReadInt64BigEndian(layout.Cell(bytes, row, 0));
            ref long count = ref index < 0 ? ref unplaced : ref counts[index >> (2 * (Healpix.MaxOrder - FinestOrder))];
            count++;
        }

        sorter.Add(bytes);
    }

    private static int IndexOf(IReadOnlyList<Column> columns, string name) =>
        columns.ToList().FindIndex(column => column.Name == name && column.Type == ColumnType.Float64);

    private IEnumerable<(int Order, int Cell, long Rows)> Partitions(int order, int cell)
    {
        int finest = 1 << (2 * (FinestOrder - order));
        long rows = new ArraySegment<long>(counts, cell * finest, finest).Sum();
        return rows == 0 ? []
            : rows <= partitionRows || order == FinestOrder ? [(order, cell, rows)]
            : Enumerable.Range(4 * cell, 4).SelectMany(child => Partitions(order + 1, child));
    }

    /// <summary>Writes the next so many rows, and gives the file's footer.</summary>
    private ThriftValue WriteFile(string path, IEnumerator<ReadOnlyMemory<byte>> rows, long count)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using (var writer = new ParquetTableWriter(path, name, columns))
        {
            for (; count > 0 && rows.MoveNext(); count--)
            {
                writer.Add(rows.Current.Span);
            }

            writer.Complete();
        }

        using var file = File.OpenRead(path);
        return ParquetFraming.ReadFooter(file, path);
    }

    private void Describe(List<(int Order, int Cell, long Rows)> partitions)
    {
        string cells = string.Concat(partitions.Select(part => $"{part.Order},{part.Cell}\n"));
        File.WriteAllText(Path.Combine(folder, HatsFolder.PartitionList), "Norder,Npix\n" + cells);

        // No date of creation: the same result is always the same bytes.
        string properties = FormattableString.Invariant(
            $"""
            #HATS catalog
            obs_collection={name}
            dataproduct_type={(columns.Any(column => column.Name == "transit_id") ? "source" : "object")}
            hats_nrows={counts.Sum()}
            hats_col_ra=ra
            hats_col_dec=dec
            hats_col_healpix={IndexName}
            hats_col_healpix_order={Healpix.MaxOrder}
            hats_npix_suffix=.parquet
            hats_max_rows={partitions.Select(part => part.Rows).Append(partitionRows).Max()}
            hats_order={partitions.Select(part => part.Order).Append(0).Max()}
            moc_sky_fraction={partitions.Sum(part => 1.0 / Healpix.CellCount(part.Order)):0.########}
            hats_builder={HatsFolder.Builder}
            hats_version=v1.0

            """);
        foreach (string file in HatsFolder.PropertyFiles)
        {
            File.WriteAllText(Path.Combine(folder, file), properties);
        }
    }
}
