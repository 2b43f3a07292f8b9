using System.Text;
using System.Text.Unicode;
using Gaia.Xm.Core;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gaia.Xm.Tables;

/// <summary>Rows of one width, big-endian, as in a FITS table: T or F for a boolean, and text padded with zero bytes.</summary>
internal sealed class RowLayout
{
    private readonly IReadOnlyList<Column> columns;
    private readonly int[] offsets;
    private readonly bool spellWords;

    /// <param name="spellWords">A word is stored as text, rather than as its index.</param>
    public RowLayout(IReadOnlyList<Column> columns, bool spellWords)
    {
        (this.columns, this.spellWords, offsets) = (columns, spellWords, new int[columns.Count + 1]);
        for (int c = 0; c < columns.Count; c++)
        {
            offsets[c + 1] = offsets[c] + columns[c].Type switch
            {
                ColumnType.Int64 or ColumnType.Float64 => 8,
                ColumnType.Float32 or ColumnType.Int32 => 4,
                ColumnType.Int16 => 2,
                ColumnType.Text => Math.Max(1, columns[c].MaxLength),
                ColumnType.Word when spellWords => columns[c].Words!.Select(Encoding.UTF8.GetByteCount).Append(1).Max(),
                _ => 1,
            };
        }
    }

    public int Width => offsets[^1];

    public int WidthOf(int column) => offsets[column + 1] - offsets[column];

    public ReadOnlySpan<byte> Cell(ReadOnlySpan<byte> rows, int row, int column) =>
        rows.Slice(row * Width + offsets[column], WidthOf(column));

    /// <summary>The batch's columns are the layout's last; any before them are left for the caller to fill.</summary>
    public EncodedBatch Pack(TableBatch batch)
    {
        var bytes = new PooledList<byte>();
        var rows = bytes.Reset(batch.Rows * Width, 0);
        for (int c = 0; c < batch.Columns.Count && batch.Rows > 0; c++)
        {
            int own = columns.Count - batch.Columns.Count + c;
            PackColumn(batch, c, rows[offsets[own]..], WidthOf(own));
        }

        return new(bytes, batch.Rows);
    }

    private void PackColumn(TableBatch batch, int c, Span<byte> cells, int size)
    {
        var column = batch.Columns[c];
        byte[][] words = [.. (column.Words ?? []).Select(Encoding.UTF8.GetBytes)];
        for (int row = 0, width = Width; row < batch.Rows; row++)
        {
            // A NaN's bits depend on what made it, and on the processor.
            var cell = cells.Slice(row * width, size);
            switch (column.Type)
            {
                case ColumnType.Int64:
                    WriteInt64BigEndian(cell, batch.Longs(c)[row]);
                    break;
                case ColumnType.Int32:
                    WriteInt32BigEndian(cell, (int)Math.Max(batch.Longs(c)[row], column.Null));
                    break;
                case ColumnType.Int16:
                    WriteInt16BigEndian(cell, (short)Math.Max(batch.Longs(c)[row], column.Null));
                    break;
                case ColumnType.Float64:
                    WriteDoubleBigEndian(cell, batch.Doubles(c)[row] is not double.NaN and var real ? real : double.NaN);
                    break;
                case ColumnType.Float32:
                    WriteSingleBigEndian(cell, batch.Floats(c)[row] is not float.NaN and var single ? single : float.NaN);
                    break;
                case ColumnType.Boolean:
                    cell[0] = "FT\0"u8[batch.Bytes(c)[row]];
                    break;
                case ColumnType.Word when spellWords:
                    words[batch.Bytes(c)[row]].CopyTo(cell);
                    break;
                case ColumnType.Word:
                    cell[0] = batch.Bytes(c)[row];
                    break;
                default:
                    Utf8.FromUtf16(batch.Texts(c)[row], cell, out _, out _);
                    break;
            }
        }
    }
}
