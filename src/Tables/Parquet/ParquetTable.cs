using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>A Parquet file, read a page of each chosen column at a time.</summary>
internal sealed class ParquetTable : StreamedTable
{
    /// <summary>Where the IVOA's VOParquet note keeps a VOTable header, with the units, descriptions and UCDs.</summary>
    public const string VotableKey = "IVOA.VOTable-Parquet.content";

    // Field numbers of parquet.thrift: FileMetaData, KeyValue and ColumnChunk.
    private const int Metadata = 5, Key = 1, Value = 2, ChunkMetadata = 3;

    private readonly FileStream file;
    private readonly IReadOnlyList<ThriftValue> groups;
    private readonly List<ParquetField> fields;
    private readonly long rows;
    private long rowsRead;

    public ParquetTable(InputStream input)
        : base(input)
    {
        file = InputStream.OpenSeekable(Path);
        try
        {
            var footer = Guarded(() => ParquetFraming.ReadFooter(file, Path));
            (rows, groups) = (footer[ParquetFraming.RowCount]!.Number, footer[ParquetFraming.RowGroups]!.Items);
            fields = Guarded(() => ParquetField.LeavesOf(footer[ParquetFraming.Schema]?.Items ?? [], Path));
            if (Guarded(() => groups.Sum(group => (decimal)group.Whole(ParquetFraming.RowCount))) != rows
                || groups.Any(group => group[ParquetFraming.Chunks]?.Items.Count != fields.Count))
            {
                throw input.Damaged($"its row groups do not hold the {rows} rows and {fields.Count} columns that it declares");
            }

            var declared = DeclaredColumns(footer[Metadata]?.Items ?? []).ToLookup(column => column.Name);
            Columns = fields.ConvertAll(field => (declared[field.Name].FirstOrDefault() ?? new(field.Name)) with
            {
                IsArray = field.Repeated > 0,
                Types = LogicalTypes.TypesOf(field),
            });
            PositionHeaders = HatsFolder.PositionHeadersFor(Path);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public override long BytesRead => (long)((double)rowsRead / Math.Max(1, rows) * new FileInfo(Path).Length);

    public static long RowsIn(string path)
    {
        using var file = InputStream.OpenSeekable(path);
        try
        {
            return Math.Clamp(ParquetFraming.ReadFooter(file, path)[ParquetFraming.RowCount]?.Number ?? 0, 0, uint.MaxValue);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{path} is damaged: {error.Message}. Download or write it again.", error);
        }
    }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        foreach (var group in groups.Where(group => group.Whole(ParquetFraming.RowCount) > 0))
        {
            long left = group.Whole(ParquetFraming.RowCount);
            Limits.Check(left, Limits.BlockCells, Path, "rows in a row group");
            var columns = Guarded(() => choices.Select(choice => Open(group, choice.Index)).ToArray());

            // A batch of wide rows, or of light curves, has no more cells than one of 64 plain columns.
            double cellsInRow = columns.Sum(column => (double)column.EntriesLeft) / left;
            for (int most = (int)Math.Clamp(64 * BatchRows / cellsInRow, 1, BatchRows); left > 0; left -= most)
            {
                var (first, count) = (rowsRead, (int)Math.Min(most, left));
                var slices = Guarded(() => Array.ConvertAll(columns, column => column.Next(count)));
                rowsRead += count;
                yield return () => Fill(new CellBatch(this, choices, count, "row"), slices, first, count);
            }

            if (Array.Exists(columns, column => column.EntriesLeft != 0))
            {
                throw Input.Damaged("a column holds more rows than its row group declares");
            }
        }
    }

    public override void Dispose()
    {
        file.Dispose();
        base.Dispose();
    }

    private static CellBatch Fill(CellBatch batch, Action<CellColumn>[] slices, long first, int count)
    {
        for (int c = 0; c < slices.Length; c++)
        {
            slices[c](batch.Columns[c]);
        }

        batch.EndRows(first + 1, count);
        return batch;
    }

    private List<InputColumn> DeclaredColumns(IReadOnlyList<ThriftValue> metadata)
    {
        if (Text(VotableKey) is { } votable)
        {
            using var xml = new GuardedXml(new MemoryStream(Encoding.UTF8.GetBytes(votable)), Path);
            return VotableHeader.Read(xml, Path, Warnings).Fields.ConvertAll(field => field.About);
        }

        // Astropy keeps an ECSV header.
        return Text("table_meta_yaml") is { } yaml ? YamlColumns.Read(EcsvHeader.Parse(yaml, Path), Path) : [];

        string? Text(string key) => metadata.FirstOrDefault(pair => pair[Key]?.Text == key)?[Value]?.Text;
    }

    private ParquetColumn Open(ThriftValue group, int index)
    {
        var chunk = group[ParquetFraming.Chunks]!.Items[index];
        ParquetFraming.Require(
            chunk[ChunkMetadata] is not null && chunk[ParquetFraming.FilePath] is null or { Text: "" },
            $"the column {fields[index].Name} is encrypted, or lies in another file");
        return new(fields[index], new(file, fields[index], chunk[ChunkMetadata]!, Path), Path);
    }
}
