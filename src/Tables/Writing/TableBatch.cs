using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Rows on their way to a writer, as pooled columns that hold anything until they are filled. NaN is null.</summary>
public sealed class TableBatch(IReadOnlyList<Column> columns, int rows) : IDisposable
{
    public const long NullLong = long.MinValue;
    public const byte NullFlag = 2;

    private readonly PooledList<long>[] numbers = [.. columns.Select(column => Room(column.Type == ColumnType.Text ? 0 : rows))];
    private readonly string?[]?[] texts =
        [.. columns.Select(column => column.Type == ColumnType.Text ? new string?[rows] : null)];

    public IReadOnlyList<Column> Columns => columns;

    public int Rows => rows;

    public Span<long> Longs(int column) => numbers[column].Span;

    public Span<double> Doubles(int column) => MemoryMarshal.Cast<long, double>(Longs(column));

    public Span<float> Floats(int column) => MemoryMarshal.Cast<long, float>(Longs(column))[..rows];

    /// <summary>A boolean column's 0 and 1, or a word column's indices.</summary>
    public Span<byte> Bytes(int column) => MemoryMarshal.AsBytes(Longs(column))[..rows];

    public Span<string?> Texts(int column) => texts[column];

    public void MakeNull(int column)
    {
        switch (columns[column].Type)
        {
            case ColumnType.Text: Texts(column).Clear(); break;
            case ColumnType.Boolean: Bytes(column).Fill(NullFlag); break;
            case ColumnType.Float32: Floats(column).Fill(float.NaN); break;
            case ColumnType.Float64: Doubles(column).Fill(double.NaN); break;
            default: Longs(column).Fill(NullLong); break;
        }
    }

    /// <summary>Some rows, in a batch whose columns start with these.</summary>
    public TableBatch Copy(Range taken, IReadOnlyList<Column> wider)
    {
        var copy = new TableBatch(wider, taken.GetOffsetAndLength(rows).Length);
        for (int c = 0; c < columns.Count; c++)
        {
            switch (columns[c].Type)
            {
                case ColumnType.Text: Texts(c)[taken].CopyTo(copy.Texts(c)); break;
                case ColumnType.Boolean or ColumnType.Word: Bytes(c)[taken].CopyTo(copy.Bytes(c)); break;
                case ColumnType.Float32: Floats(c)[taken].CopyTo(copy.Floats(c)); break;
                default: Longs(c)[taken].CopyTo(copy.Longs(c)); break;
            }
        }

        return copy;
    }

    public void Dispose() => Array.ForEach(numbers, column => column.Dispose());

    private static PooledList<long> Room(int count)
    {
        var list = new PooledList<long>();
        list.Resize(count);
        return list;
    }
}
