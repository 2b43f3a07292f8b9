using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>CSV as in RFC 4180, with LF line ends; or, after a header of comments, the body of an ECSV file.</summary>
public sealed class CsvWriter : TableWriter
{
    /// <summary>Rows are formatted a tile at a time, small enough to stay in the processor's cache.</summary>
    private const int TileRows = 120;

    private static readonly SearchValues<char> Special = SearchValues.Create(",\"\r\n#;\t|");

    private readonly Stream file;
    private readonly (ColumnType Type, int Decimals, Slot[] Words)[] cells;

    public CsvWriter(string path, IReadOnlyList<Column> columns, string? ecsvHeader = null)
        : this(File.Create(path), columns, ecsvHeader)
    {
    }

    public CsvWriter(Stream file, IReadOnlyList<Column> columns, string? ecsvHeader = null)
    {
        string[] flags = ecsvHeader is null ? ["false", "true", ""] : ["False", "True", ""];
        cells = [.. columns.Select(
            column => (column.Type, column.Decimals ?? -1, (column.Words ?? flags).Select(SlotOf).ToArray()))];
        this.file = file;
        file.Write(Encoding.UTF8.GetBytes(ecsvHeader + string.Join(',', columns.Select(column => Quote(column.Name))) + "\n"));
    }

    public override EncodedBatch Encode(TableBatch batch)
    {
        var bytes = new PooledList<byte>(batch.Rows * 12 * cells.Length);
        using var tile = new PooledList<Slot>();
        var slots = tile.Resize(TileRows * cells.Length);
        for (int first = 0; first < batch.Rows; first += TileRows)
        {
            int rows = Math.Min(TileRows, batch.Rows - first);
            for (int column = 0; column < cells.Length; column++)
            {
                Format(batch, column, first, slots.Slice(column * TileRows, rows));
            }

            Join(batch, first, rows, slots, bytes);
        }

        return new(bytes, batch.Rows);
    }

    public override void Complete() => file.Flush();

    public override void Dispose() => file.Dispose();

    protected override void Append(ReadOnlySpan<byte> bytes, int rows) => file.Write(bytes);

    private static Slot SlotOf(string word)
    {
        var slot = default(Slot);
        slot.Length = Encoding.UTF8.TryGetBytes(Quote(word), slot.Text, out int length) ? length : Slot.Elsewhere;
        return slot;
    }

    /// <summary>An identifier that repeats is copied, not formatted again.</summary>
    private static void FormatIntegers(ReadOnlySpan<long> values, Span<Slot> slots)
    {
        for (int row = 0, formatted = 0; row < values.Length; row++)
        {
            if (row > 0 && values[row] == values[row - 1] && values[row] > 9)
            {
                slots[row] = slots[formatted];
            }
            else
            {
                formatted = row;
                slots[row].Length = values[row] == TableBatch.NullLong ? 0 : NumberWriter.Write(values[row], slots[row].Text);
            }
        }
    }

    private static void FormatReals<T>(ReadOnlySpan<T> values, int decimals, Span<Slot> slots)
        where T : struct, IFloatingPointIeee754<T>
    {
        for (int row = 0, formatted = 0; row < values.Length; row++)
        {
            if (row > 0 && values[row] == values[formatted] && !T.IsZero(values[row]))
            {
                slots[row] = slots[formatted];
            }
            else
            {
                formatted = row;
                slots[row].Length = NumberWriter.Write(values[row], decimals, slots[row].Text);
            }
        }
    }

    private static string Quote(string text) =>
        text.AsSpan().ContainsAny(Special) || text.AsSpan().Trim().Length != text.Length
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;

    /// <summary>Formats one column of a tile, in a loop that knows its type.</summary>
    private void Format(TableBatch batch, int column, int first, Span<Slot> slots)
    {
        var (type, decimals, words) = cells[column];
        switch (type)
        {
            case ColumnType.Int64 or ColumnType.Int32 or ColumnType.Int16:
                FormatIntegers(batch.Longs(column).Slice(first, slots.Length), slots);
                break;
            case ColumnType.Float64:
                FormatReals<double>(batch.Doubles(column).Slice(first, slots.Length), decimals, slots);
                break;
            case ColumnType.Float32:
                FormatReals<float>(batch.Floats(column).Slice(first, slots.Length), decimals, slots);
                break;
            case ColumnType.Text:
                slots.Fill(new Slot { Length = Slot.Elsewhere });
                break;
            default:
                var indices = batch.Bytes(column).Slice(first, slots.Length);
                for (int row = 0; row < slots.Length; row++)
                {
                    slots[row] = words[indices[row]];
                }

                break;
        }
    }

    /// <summary>
    /// Joins the cells of a tile into rows. Every slot is copied whole, and the next cell overwrites its unused end.
    /// </summary>
    private void Join(TableBatch batch, int first, int rows, ReadOnlySpan<Slot> slots, PooledList<byte> bytes)
    {
        int at = bytes.Count, columns = cells.Length;
        var text = bytes.Resize(at + rows * columns * (NumberWriter.MaxLength + 1));
        for (int row = 0; row < rows; row++)
        {
            int start = at;
            for (int column = 0; column < columns; column++)
            {
                ref readonly var slot = ref slots[column * TileRows + row];
                if (slot.Length == Slot.Elsewhere)
                {
                    string quoted = TextOf(batch, column, first + row);
                    text = bytes.Resize(text.Length + 3 * quoted.Length);
                    at += Encoding.UTF8.GetBytes(quoted, text[at..]);
                }
                else
                {
                    MemoryMarshal.Write(text.Slice(at, NumberWriter.MaxLength), in slot.Text);
                    at += slot.Length;
                }

                text[at++] = (byte)',';
            }

            if (at == start + 1)
            {
                // A lone empty cell would be a blank line, which readers skip.
                "\"\""u8.CopyTo(text[start..]);
                at += 2;
            }

            text[at - 1] = (byte)'\n';
        }

        bytes.Resize(at);
    }

    private string TextOf(TableBatch batch, int column, int row) => Quote(cells[column].Type == ColumnType.Text
        ? Formulas.Defused(batch.Texts(column)[row] ?? "")
        : batch.Columns[column].Words![batch.Bytes(column)[row]]);

    [InlineArray(NumberWriter.MaxLength)]
    private struct SlotText
    {
        private byte first;
    }

    /// <summary>One formatted cell.</summary>
    private struct Slot
    {
        /// <summary>The length of a cell that is free text, or a word too long for a slot.</summary>
        public const int Elsewhere = -1;

        public SlotText Text;
        public int Length;
    }
}
