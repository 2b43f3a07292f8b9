using System.Buffers;
using System.Runtime.InteropServices;

namespace Gaia.Xm.Tables;

/// <summary>Rows on their way to a writer, as pooled columns that hold anything until they are filled. NaN is null.</summary>
internal sealed class TableBatch(IReadOnlyList<Column> columns, int rows) : IDisposable
{
    public const long NullLong = long.MinValue;

    private readonly long[]?[] numbers =
        [.. columns.Select(column => column.Type == ColumnType.Text ? null : ArrayPool<long>.Shared.Rent(rows))];

    private readonly string?[]?[] texts = [.. columns.Select(column => column.Type == ColumnType.Text ? new string?[rows] : null)];

    public IReadOnlyList<Column> Columns => columns;

    public int Rows => rows;

    public Span<long> Longs(int column) => numbers[column].AsSpan(0, rows);

    public Span<double> Doubles(int column) => MemoryMarshal.Cast<long, double>(Longs(column));

    public Span<float> Floats(int column) => MemoryMarshal.Cast<long, float>(Longs(column))[..rows];

    /// <summary>A boolean column's 0 and 1, or a word column's indices.</summary>
    public Span<byte> Bytes(int column) => MemoryMarshal.AsBytes(Longs(column))[..rows];

    public Span<string?> Texts(int column) => texts[column];

    public void Dispose()
    {
        foreach (long[] array in numbers.OfType<long[]>())
        {
            ArrayPool<long>.Shared.Return(array);
        }

        Array.Clear(numbers);
    }
}
