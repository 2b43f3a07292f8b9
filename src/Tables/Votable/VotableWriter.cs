using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>VOTable 1.4 with BINARY2 rows, as the Gaia archive serves it.</summary>
internal sealed class VotableWriter : TableWriter
{
    /// <summary>The bytes that make one line of 76 letters.</summary>
    private const int LineBytes = 57;

    private readonly FileStream file;
    private readonly RowLayout layout;
    private readonly string name;
    private readonly IReadOnlyList<Column> columns;
    private readonly PooledList<byte> pending = new();
    private long rowCount;

    public VotableWriter(string path, string name, IReadOnlyList<Column> columns)
    {
        (this.name, this.columns, layout) = (name, columns, new RowLayout(columns, spellWords: true));
        file = File.Create(path, 1 << 16);
        WriteHeader();
    }

    public override EncodedBatch Encode(TableBatch batch)
    {
        using var packed = layout.Pack(batch);
        var bytes = new PooledList<byte>(packed.Bytes.Count);
        for (int row = 0; row < batch.Rows; row++)
        {
            int flags = bytes.Count;
            bytes.Extend((columns.Count + 7) / 8).Clear();
            for (int c = 0; c < columns.Count; c++)
            {
                var cell = layout.Cell(packed.Bytes.Span, row, c);
                var type = columns[c].Type;
                if (type is ColumnType.Word or ColumnType.Text)
                {
                    cell = type == ColumnType.Word
                        ? cell.TrimEnd((byte)0)
                        : Encoding.BigEndianUnicode.GetBytes(batch.Texts(c)[row] ?? "");
                    int letters = type == ColumnType.Word ? cell.Length : cell.Length / 2;
                    BinaryPrimitives.WriteInt32BigEndian(bytes.Extend(4), letters);
                }

                bytes[flags + c / 8] |= (byte)(IsNull(batch, c, row) ? 0x80 >> (c % 8) : 0);
                bytes.Add(cell);
            }
        }

        return new(bytes, batch.Rows);
    }

    public override void Complete()
    {
        WriteLine(pending.Span);
        file.Write(Encoding.UTF8.GetBytes("</STREAM></BINARY2></DATA>\n" + VotableWriting.Footer));
        file.Position = 0;
        WriteHeader();
        file.Flush();
    }

    public override void Dispose()
    {
        pending.Dispose();
        file.Dispose();
    }

    protected override void Append(ReadOnlySpan<byte> bytes, int rows)
    {
        rowCount += rows;
        pending.Add(bytes);
        var rest = pending.Span;
        for (; rest.Length >= LineBytes; rest = rest[LineBytes..])
        {
            WriteLine(rest[..LineBytes]);
        }

        rest.CopyTo(pending.Span);
        pending.Resize(rest.Length);
    }

    private static bool IsNull(TableBatch batch, int column, int row) => batch.Columns[column].Type switch
    {
        ColumnType.Boolean => batch.Bytes(column)[row] == TableBatch.NullFlag,
        ColumnType.Int64 or ColumnType.Int32 or ColumnType.Int16 => batch.Longs(column)[row] == TableBatch.NullLong,
        ColumnType.Float64 => double.IsNaN(batch.Doubles(column)[row]),
        ColumnType.Float32 => float.IsNaN(batch.Floats(column)[row]),
        _ => false,
    };

    private void WriteHeader() =>
        file.Write(
            Encoding.UTF8.GetBytes(
                VotableWriting.Header(name, columns, rowCount) + "<DATA><BINARY2><STREAM encoding=\"base64\">\n"));

    private void WriteLine(ReadOnlySpan<byte> bytes)
    {
        Span<byte> line = stackalloc byte[LineBytes / 3 * 4 + 1];
        Base64.EncodeToUtf8(bytes, line, out _, out int length);
        line[length] = (byte)'\n';
        file.Write(line[..(length + 1)]);
    }
}
