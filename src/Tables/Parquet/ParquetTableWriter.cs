using System.Buffers;
using System.IO.Compression;
using System.Text;
using Gaia.Xm.Core;
using Parquet;
using Parquet.Schema;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gaia.Xm.Tables;

/// <summary>Parquet in row groups of one size, with units, descriptions and UCDs as in the IVOA's VOParquet note.</summary>
internal sealed class ParquetTableWriter : TableWriter
{
    private const int GroupRows = 1 << 17, GroupBytes = 64 << 20;

    private readonly FileStream file;
    private readonly ParquetWriter writer;
    private readonly RowLayout layout;
    private readonly IReadOnlyList<Column> columns;
    private readonly DataField[] fields;
    private readonly PooledList<byte> pending = new();

    public ParquetTableWriter(string path, string name, IReadOnlyList<Column> columns)
    {
        (this.columns, layout, fields) = (columns, new RowLayout(columns, spellWords: false), [.. columns.Select(FieldOf)]);

        // Not Snappy: its library hashes with a processor's own instructions, so its bytes differ from one machine to the next.
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Zstd,
            CompressionLevel = CompressionLevel.Fastest,
        };
        file = File.Create(path);
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), file, options).GetAwaiter().GetResult();
        writer.CustomMetadata = new Dictionary<string, string>
        {
            ["IVOA.VOTable-Parquet.version"] = "1.0",
            [ParquetTable.VotableKey] = VotableWriting.Header(name, columns, null) + VotableWriting.Footer,
        };
    }

    public override EncodedBatch Encode(TableBatch batch) => layout.Pack(batch);

    /// <summary>Adds rows that are already packed, with words as their indices.</summary>
    public void Add(ReadOnlySpan<byte> rows)
    {
        while (!rows.IsEmpty)
        {
            int room = Math.Min(GroupRows, GroupBytes / layout.Width) * layout.Width - pending.Count;
            int taken = Math.Min(room, rows.Length);
            pending.Add(rows[..taken]);
            rows = rows[taken..];
            if (taken == room)
            {
                WriteGroup();
            }
        }
    }

    public override void Complete()
    {
        if (pending.Count > 0)
        {
            WriteGroup();
        }

        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        file.Flush();
    }

    public override void Dispose()
    {
        pending.Dispose();
        file.Dispose();
    }

    protected override void Append(ReadOnlySpan<byte> bytes, int rows) => Add(bytes);

    private static DataField FieldOf(Column column) => column.Type switch
    {
        ColumnType.Int64 => new(column.Name, typeof(long), column.Nullable),
        ColumnType.Int32 => new(column.Name, typeof(int), column.Nullable),
        ColumnType.Int16 => new(column.Name, typeof(short), column.Nullable),
        ColumnType.Float64 => new(column.Name, typeof(double), isNullable: true),
        ColumnType.Float32 => new(column.Name, typeof(float), isNullable: true),
        ColumnType.Boolean => new(column.Name, typeof(bool), column.Nullable),
        _ => new(column.Name, typeof(string), isNullable: true),
    };

    private static ReadOnlyMemory<char>? NullIfEmpty(string text) =>
        text.Length == 0 ? default(ReadOnlyMemory<char>?) : text.AsMemory();

    private void WriteGroup()
    {
        using var group = writer.CreateRowGroup();
        for (int c = 0; c < columns.Count; c++)
        {
            var column = columns[c];
            switch (column.Type)
            {
                case ColumnType.Int64:
                    Write<long>(
                        group, c, cell => ReadInt64BigEndian(cell) is not TableBatch.NullLong and var value ? value : null);
                    break;
                case ColumnType.Int32:
                    Write<int>(group, c, cell => ReadInt32BigEndian(cell) is not int.MinValue and var value ? value : null);
                    break;
                case ColumnType.Int16:
                    Write<short>(group, c, cell => ReadInt16BigEndian(cell) is not short.MinValue and var value ? value : null);
                    break;
                case ColumnType.Float64:
                    Write<double>(group, c, cell => ReadDoubleBigEndian(cell) is not double.NaN and var value ? value : null);
                    break;
                case ColumnType.Float32:
                    Write<float>(group, c, cell => ReadSingleBigEndian(cell) is not float.NaN and var value ? value : null);
                    break;
                case ColumnType.Boolean:
                    Write<bool>(group, c, cell => cell[0] == 0 ? null : cell[0] == 'T');
                    break;
                default:
                    Write(
                        group, c, cell => NullIfEmpty(column.Words?[cell[0]] ?? Encoding.UTF8.GetString(cell.TrimEnd((byte)0))));
                    break;
            }
        }

        pending.Clear();
    }

    private void Write<T>(ParquetRowGroupWriter group, int column, Func<ReadOnlySpan<byte>, T?> read)
        where T : struct
    {
        int rows = pending.Count / layout.Width, count = 0;

        // Parquet.Net takes arrays of the column's own type, which a PooledList cannot give.
        var (values, defined) = (ArrayPool<T>.Shared.Rent(rows), ArrayPool<int>.Shared.Rent(rows));
        for (int row = 0; row < rows; row++)
        {
            var value = read(layout.Cell(pending.Span, row, column));
            values[count] = value.GetValueOrDefault();
            defined[row] = value.HasValue ? 1 : 0;
            count += defined[row];
        }

        var levels = fields[column].IsNullable ? new ReadOnlyMemory<int>(defined, 0, rows) : default(ReadOnlyMemory<int>?);
        group.WriteAllPartsAsync(fields[column], new ReadOnlyMemory<T>(values, 0, count), levels, null, default).GetAwaiter()
            .GetResult();
        ArrayPool<T>.Shared.Return(values);
        ArrayPool<int>.Shared.Return(defined);
    }
}
