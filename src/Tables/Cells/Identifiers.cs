using System.Buffers.Binary;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>An identifier is an integer, or a name that stands for one. They are published, so the rule never changes.</summary>
public static class Identifiers
{
    /// <summary>Names lie above every identifier of Gaia's, and of a new source.</summary>
    public const long LeastOfName = 3L << 61;

    /// <summary>That of a cell with this text, or null if it is none.</summary>
    public static long? Of(string text)
    {
        using var cell = new CellColumn("", ColumnChoice.Identifier(0), 1);
        cell.Add(text);
        return cell.Longs[0] == TableBatch.NullLong ? null : cell.Longs[0];
    }

    public static long OfName(ReadOnlySpan<byte> name) => LeastOfName | (long)(HashOf(name) >> 3);

    public static ulong HashOf(ReadOnlySpan<byte> text)
    {
        ulong hash = Hashing.Mix((ulong)text.Length), rest = 0;
        for (; text.Length >= sizeof(ulong); text = text[sizeof(ulong)..])
        {
            hash = Hashing.Mix(hash + BinaryPrimitives.ReadUInt64LittleEndian(text));
        }

        foreach (byte letter in text)
        {
            rest = (rest << 8) | letter;
        }

        return Hashing.Mix(hash + rest);
    }

    /// <summary>Whether text was an integer until it went through floating point. 12e345 and 1234.01 are names.</summary>
    public static bool IsDamaged(string text, byte point)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        double value = NumberSpellings.ReadReal(bytes, point);
        bool marked = bytes.AsSpan().ContainsAny(".,+"u8);
        bool large = bytes.AsSpan().ContainsAny("eE"u8) || Math.Abs(value) >= 1L << 53;
        return NumberSpellings.IsAmbiguous(bytes, point) || (double.IsFinite(value) && marked && large);
    }

    /// <summary>A short cut past the many spellings of a number.</summary>
    public static bool IsPlainlyName(ReadOnlySpan<byte> text) =>
        char.IsAsciiLetter((char)text[0])
            || text.ContainsAnyInRange((byte)'F', (byte)'W')
            || text.ContainsAnyInRange((byte)'g', (byte)'w');
}
