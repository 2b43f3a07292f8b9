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
public sealed class CellColumn(string path, ColumnChoice choice, int capacity, byte point = (byte)'.') : IDisposable
{
    private const int LongestKept = 1000;

    /// <summary>Integers, the bits of reals, or where each text ends in <see cref="letters"/>.</summary>
    private readonly PooledList<long> values = new(capacity);
    private readonly PooledList<byte> letters = new();
    private readonly double scale = choice.Scale, offset = choice.Offset;
    private CellColumn? elements;

    public CellKind Kind { get; } = choice.Kind;

    public int Index => choice.Index;

    public int Count => values.Count;

    /// <summary>By row, the cells that held something other than was asked for. Their values are null.</summary>
    public Dictionary<int, string> Unreadable { get; } = [];

    /// <summary>By row, the text of the identifiers that are names.</summary>
    public Dictionary<int, byte[]> Names { get; } = [];

    /// <summary>The file's decimal mark.</summary>
    public byte Point => point;

    public ReadOnlySpan<long> Longs => values.Span;

    public ReadOnlySpan<double> Doubles => MemoryMarshal.Cast<long, double>(values.Span);

    private long NullBits => Kind switch
    {
        CellKind.Integer => TableBatch.NullLong,
        CellKind.Digest => 0,
        _ => BitConverter.DoubleToInt64Bits(double.NaN),
    };

    public ReadOnlySpan<byte> Utf8Text(int row) => letters.Span[(row == 0 ? 0 : (int)values[row - 1])..(int)values[row]];

    public void AddNull() => values.Add(Kind == CellKind.Text ? letters.Count : NullBits);

    /// <summary>Whether a cell is null, and not for being unreadable. A cell beyond the last is.</summary>
    public bool IsEmpty(int row) =>
        row >= Count || (Kind == CellKind.Text ? Utf8Text(row).IsEmpty : values[row] == NullBits && !Unreadable.ContainsKey(row));

    /// <summary>Copies a cell of a column of the same kind, or adds a null for one beyond its last.</summary>
    public void AddFrom(CellColumn other, int row)
    {
        if (row >= other.Count)
        {
            AddNull();
        }
        else if (Kind == CellKind.Text)
        {
            AddLetters(other.Utf8Text(row));
        }
        else
        {
            if (other.Unreadable.Count > 0 && other.Unreadable.TryGetValue(row, out string? text))
            {
                Unreadable[Count] = text;
            }

            if (other.Names.Count > 0 && other.Names.TryGetValue(row, out byte[]? name))
            {
                Names[Count] = name;
            }

            values.Add(other.values[row]);
        }
    }

    public void Clear()
    {
        values.Clear();
        letters.Clear();
        Unreadable.Clear();
        Names.Clear();
    }

    /// <summary>Makes null each cell whose flag is true.</summary>
    public void Hide(ReadOnlySpan<double> flags)
    {
        for (int row = 0, start = 0, kept = 0; row < flags.Length; row++)
        {
            if (Kind == CellKind.Text)
            {
                var text = flags[row] == 1 ? [] : letters.Span[start..(int)values[row]];
                text.CopyTo(letters.Span[kept..]);
                kept += text.Length;
                (start, values[row]) = ((int)values[row], kept);
            }
            else if (flags[row] == 1)
            {
                values[row] = NullBits;
                Names.Remove(row);
            }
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
        else if (Kind == CellKind.Digest)
        {
            values.Add(CellDigest.Of(value));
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
        else if (Kind == CellKind.Digest)
        {
            values.Add(CellDigest.Of(value));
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
            AddLetters(Utf8.IsValid(text) ? text : Encoding.UTF8.GetBytes(TextEncoding.Decode(text)));
        }
        else if (Kind == CellKind.Digest)
        {
            values.Add(CellDigest.Of(text, point));
        }
        else if (NumberSpellings.IsNull(text))
        {
            AddNull();
        }
        else if (choice.MayBeName && Identifiers.IsPlainlyName(text) && Ascii.IsValid(text))
        {
            AddName(text.ToArray());
        }
        else if (!TryAddNumber(text))
        {
            AddUnreadable(TextEncoding.Decode(text));
        }
    }

    /// <summary>Starts a cell that is an array, and gives the column to add its elements to.</summary>
    public CellColumn BeginArray()
    {
        elements ??= new(path, new(Index, CellKind.Text), 0, point);
        elements.Clear();
        return elements;
    }

    public void EndArray()
    {
        using var text = new PooledList<byte>();
        for (int i = 0; i < elements!.values.Count; i++)
        {
            ArrayText.Append(text, elements.Utf8Text(i));
        }

        Add(text.Span);
    }

    public void Dispose()
    {
        elements?.Dispose();
        values.Dispose();
        letters.Dispose();
    }

    private void AddLetters(ReadOnlySpan<byte> text)
    {
        // One long value in a dictionary or a heap can stand in any number of rows.
        if (letters.Count + text.Length > Limits.TextBytes)
        {
            Limits.Check(letters.Count + text.Length, Limits.TextBytes, path, "bytes of text in a block of rows");
        }

        letters.Add(text);
        values.Add(letters.Count);
    }

    private void AddUnreadable(string text)
    {
        // Spreadsheets pad with no-break spaces, which are not ASCII.
        if (text.Trim() is var trimmed && trimmed.Length < text.Length)
        {
            Add(trimmed);
            return;
        }

        if (choice.MayBeName && !Identifiers.IsDamaged(text, point))
        {
            AddName(Encoding.UTF8.GetBytes(text));
            return;
        }

        Unreadable[values.Count] = text.Length > LongestKept ? text[..LongestKept] : text;
        AddNull();
    }

    private void AddName(byte[] name)
    {
        Limits.Check(name.Length, LongestKept, path, "bytes in an identifier");
        Names[Count] = name;
        values.Add(Identifiers.OfName(name));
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
