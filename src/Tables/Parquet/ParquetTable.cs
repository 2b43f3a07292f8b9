using System.Text;
using Gaia.Xm.Core;
using Parquet;
using Parquet.Schema;

namespace Gaia.Xm.Tables;

/// <summary>A Parquet file. The chosen columns of one row group are in memory at a time.</summary>
internal sealed class ParquetTable : StreamedTable
{
    /// <summary>Where the IVOA's VOParquet note keeps a VOTable header, with the units, descriptions and UCDs.</summary>
    public const string VotableKey = "IVOA.VOTable-Parquet.content";

    private readonly FileStream file;
    private readonly ParquetReader reader;
    private readonly DataField[] fields;
    private long rowsRead;

    public ParquetTable(InputStream input)
        : base(input)
    {
        file = InputStream.OpenSeekable(Path);
        try
        {
            long rows = ParquetFraming.ReadFooter(file, Path)[ParquetFraming.RowCount]!.Number;
            reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
            ParquetFraming.Require(
                reader.Metadata!.NumRows == rows && reader.Metadata.RowGroups.Sum(group => group.NumRows) == rows,
                $"its row groups do not hold the {rows} rows that it declares");
            fields = reader.Schema.GetDataFields();
            var declared = DeclaredColumns();
            Columns = [.. fields.Select(NameOf).Select(name => declared.Find(column => column.Name == name) ?? new(name))];
            PositionHeaders = HatsFolder.PositionHeadersFor(Path);
        }
        catch (Exception error)
        {
            file.Dispose();
            throw Refusal(error);
        }
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public override long BytesRead => (long)((double)rowsRead / Math.Max(1, reader.Metadata!.NumRows) * new FileInfo(Path).Length);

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
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            var (columns, rows) = ReadGroup(index, choices);
            for (int start = 0; start < rows; start += BatchRows)
            {
                var (first, count) = (rowsRead, Math.Min(BatchRows, rows - start));
                var slices = Array.ConvertAll(columns, column => column.Next(count));
                rowsRead += count;
                yield return () =>
                {
                    var batch = new CellBatch(this, choices, count, "row");
                    for (int c = 0; c < slices.Length; c++)
                    {
                        slices[c](batch.Columns[c]);
                    }

                    batch.EndRows(first + 1, count);
                    return batch;
                };
            }
        }
    }

    public override void Dispose()
    {
        file.Dispose();
        base.Dispose();
    }

    /// <summary>A list goes by its own name, and a struct's member by the names joined with dots.</summary>
    private static string NameOf(DataField field) =>
        field.Path.ToList() is var parts && field.MaxRepetitionLevel > 0 && parts.Count > 2 && parts[^2] is "list" or "bag" or "array"
            ? string.Join('.', parts[..^2])
            : string.Join('.', parts);

    private List<InputColumn> DeclaredColumns()
    {
        if (reader.CustomMetadata.TryGetValue(VotableKey, out string? votable))
        {
            using var xml = new GuardedXml(new MemoryStream(Encoding.UTF8.GetBytes(votable)), Path);
            return VotableHeader.Read(xml, Path, Warnings).Fields.ConvertAll(field => field.About);
        }

        // Astropy keeps an ECSV header.
        return reader.CustomMetadata.TryGetValue("table_meta_yaml", out string? yaml) ? EcsvHeader.Parse(yaml, Path).Columns : [];
    }

    private (ParquetColumn[] Columns, int Rows) ReadGroup(int index, IReadOnlyList<ColumnChoice> choices)
    {
        try
        {
            using var group = reader.OpenRowGroupReader(index);
            return (group.RowCount == 0 ? [] : [.. choices.Select(choice => Read(fields[choice.Index]))], (int)group.RowCount);

            ParquetColumn Read(DataField field)
            {
                var chunk = group.GetMetadata(field)!.MetaData!;
                ParquetFraming.Require(
                    group.RowCount > 0
                    && (field.MaxRepetitionLevel > 0 ? chunk.NumValues >= group.RowCount : chunk.NumValues == group.RowCount),
                    $"the column {field.Name} does not hold the {group.RowCount} rows that its row group declares");
                ParquetFraming.CheckPages(file, chunk, Path);
                return ParquetColumn.Read(group, field, (int)chunk.NumValues);
            }
        }
        catch (Exception error)
        {
            throw Refusal(error);
        }
    }

    /// <summary>Parquet.Net meets damaged data with exceptions of every kind.</summary>
    private InputException Refusal(Exception error) => error switch
    {
        InputException refusal => refusal,
        InvalidDataException => Input.Damaged(error.Message, error),
        _ => Input.Damaged($"it cannot be read as Parquet ({TextEncoding.Excerpt(error.Message, 200)})", error),
    };
}
