using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// One column of a batch. Every format adds its cells here as it has them, text or binary, so that one set of rules
/// turns them into values, and the same table gives the same bits in any format.
/// </summary>
internal sealed class CellColumn(ColumnChoice choice, int capacity, byte point) : IDisposable
{
    /// <summary>Integers, the bits of reals, or where each text ends in <see cref="letters"/>.</summary>
    private readonly PooledList<long> values = new(capacity);
    private readonly PooledList<byte> letters = new();
    private readonly double scale = choice.Scale, offset = choice.Offset;
    private CellColumn? elements;

    public CellKind Kind { get; } = choice.Kind;

    public int Index => choice.Index;

    /// <summary>By row, the cells that held something other than was asked for. Their values are null.</summary>
    public Dictionary<int, string> Unreadable { get; } = [];

    public ReadOnlySpan<long> Longs => values.Span;

    public ReadOnlySpan<double> Doubles => MemoryMarshal.Cast<long, double>(values.Span);

    private long NullBits => Kind == CellKind.Integer ? TableBatch.NullLong : BitConverter.DoubleToInt64Bits(double.NaN);

    public ReadOnlySpan<byte> Utf8Text(int row) => letters.Span[(row == 0 ? 0 : (int)values[row - 1])..(int)values[row]];

    public void AddNull() => values.Add(Kind == CellKind.Text ? letters.Count : NullBits);

    /// <summary>Makes null each number whose flag is true.</summary>
    public void Hide(ReadOnlySpan<double> flags)
    {
        for (int row = 0; row < flags.Length && Kind != CellKind.Text; row++)
        {
            values[row] = flags[row] == 1 ? NullBits : values[row];
        }
    }

    /// <summary>For a column of integers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddExact(long value) => values.Add(value);

    /// <summary>For a column of reals. Adding the offset also turns −0 into 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddFinite(double value) => values.Add(BitConverter.DoubleToInt64Bits(value * scale + offset));

    public void Add(bool value) => Add(value ? "true"u8 : "false"u8);

    public void Add(long value)
    {
        if (Kind == CellKind.Integer)
        {
            AddExact(value);
        }
        else if (Kind == CellKind.Real)
        {
            AddFinite(value);
        }
        else
        {
            Span<byte> text = stackalloc byte[NumberWriter.MaxLength];
            Add(text[..NumberWriter.Write(value, text)]);
        }
    }

    public void Add(float value)
    {
        if (Kind == CellKind.Integer && Math.Abs(value) >= 1 << 24)
        {
            AddUnreadable(value.ToString("E8", CultureInfo.InvariantCulture));
        }
        else
        {
            Add(DecimalParser.Widen(value));
        }
    }

    public void Add(double value)
    {
        if (Kind == CellKind.Real && double.IsFinite(value))
        {
            AddFinite(value);
        }
        else if (double.IsInteger(value) && Math.Abs(value) < 1L << 53)
        {
            Add((long)value);
        }
        else
        {
            Span<byte> text = stackalloc byte[NumberWriter.MaxLength];
            Add(text[..NumberWriter.Write(value, -1, text)]);
        }
    }

    public void Add(ReadOnlySpan<char> text)
    {
        var utf8 = text.Length <= 64 ? stackalloc byte[3 * 64] : new byte[3 * text.Length];
        Add(utf8[..Encoding.UTF8.GetBytes(text, utf8)]);
    }

    public void Add(ReadOnlySpan<byte> text)
    {
        text = text[Ascii.Trim(text)];
        if (Kind == CellKind.Text)
        {
            letters.Add(Utf8.IsValid(text) ? text : Encoding.UTF8.GetBytes(TextEncoding.Decode(text)));
            values.Add(letters.Count);
        }
        else if (NumberSpellings.IsNull(text))
        {
            AddNull();
        }
        else if (!TryAddNumber(text))
        {
            AddUnreadable(TextEncoding.Decode(text));
        }
    }

    /// <summary>Starts a cell that is an array, and gives the column to add its elements to.</summary>
    public CellColumn BeginArray()
    {
        elements ??= new(new(Index, CellKind.Text), 0, point);
        elements.values.Clear();
        elements.letters.Clear();
        return elements;
    }

    public void EndArray()
    {
        using var text = new PooledList<byte>();
        for (int i = 0; i < elements!.values.Count; i++)
        {
            text.Add(elements.Utf8Text(i) is { IsEmpty: false } element ? element : "null"u8);
            text.Add((byte)' ');
        }

        Add(text.Span);
    }

    public void Dispose()
    {
        elements?.Dispose();
        values.Dispose();
        letters.Dispose();
    }

    private void AddUnreadable(string text)
    {
        // Spreadsheets pad with no-break spaces, which are not ASCII.
        if (text.Trim() is var trimmed && trimmed.Length < text.Length)
        {
            Add(trimmed);
            return;
        }

        Unreadable[values.Count] = text;
        AddNull();
    }

    private bool TryAddNumber(ReadOnlySpan<byte> text)
    {
        if (Kind == CellKind.Integer)
        {
            bool exact = NumberSpellings.TryReadInteger(text, point, out long integer);
            if (exact)
            {
                AddExact(integer);
            }

            return exact;
        }

        double value = Kind == CellKind.Flag
            ? NumberSpellings.ReadFlag(text)
            : NumberSpellings.ReadReal(text, point) * scale + offset;
        value = double.IsNaN(value) && choice.Spelled is { } spelled ? spelled(text) + 0.0 : value;
        if (double.IsFinite(value))
        {
            values.Add(BitConverter.DoubleToInt64Bits(value));
        }

        return double.IsFinite(value);
    }
}
