using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Gaia.Xm.Tables;

/// <summary>Numbers as UTF-8 text that reads back the same. Each method gives the length written; NaN has none.</summary>
public static class NumberWriter
{
    public const int MaxLength = 32;

    private const ulong Zeros = 0x3030303030303030, Eight = 100_000_000;

    /// <param name="text">At least <see cref="MaxLength"/> long, here and below: bytes beyond the number may change.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(long value, Span<byte> text)
    {
        if (value is >= 0 and < 10)
        {
            text[0] = (byte)('0' + value);
            return 1;
        }

        text[0] = (byte)'-';
        int at = (int)(value >>> 63);
        ulong size = (ulong)(value < 0 ? -value : value), high = size / Eight, top = high / Eight;
        at += WriteLeading(top > 0 ? top : high > 0 ? high : size, text[at..]);
        at += top > 0 ? WriteEight(high - top * Eight, text[at..]) : 0;
        return at + (high > 0 ? WriteEight(size - high * Eight, text[at..]) : 0);
    }

    /// <param name="decimals">The places that the value is likely to be rounded to, or −1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write<T>(T value, int decimals, Span<byte> text)
        where T : struct, IFloatingPointIeee754<T>
    {
        // Most values are short decimals. Within these digits, one that reads back is the shortest once its zeros are cut.
        bool single = typeof(T) == typeof(float), given = decimals is > 0 and <= 15;
        int places = given ? decimals : single ? 3 : 10;
        double size =
            Math.Abs(double.CreateTruncating(value)), scale = DecimalParser.PowersOfTen[places], units = Math.Round(size * scale);
        bool fits = units < (given || !single ? 1e15 : 1e6) && (given || size >= 1e-4);
        if (!fits || T.CreateTruncating(units / scale) != T.Abs(value))
        {
            return T.IsNaN(value) ? 0 : WriteShortest(value, text);
        }

        text[0] = (byte)'-';
        int length = value < T.Zero ? 1 : 0;
        ulong digits = (ulong)(long)units;
        length += digits < Eight && places < 8
            ? WriteShortFixed(digits, places, text[length..])
            : WriteFixed(digits, places, text[length..]);
        while (!given && text[length - 1] == '0' && text[length - 2] != '.')
        {
            length--;
        }

        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteShortFixed(ulong units, int places, Span<byte> text)
    {
        ulong digits = Digits(units);
        int zeroBits =
            BitOperations.TrailingZeroCount(digits | (1UL << (56 - 8 * places))) & ~7, whole = 8 - places - (zeroBits >> 3);
        BinaryPrimitives.WriteUInt64LittleEndian(text, (digits + Zeros) >> zeroBits);
        BinaryPrimitives.WriteUInt64LittleEndian(text[whole..], ((digits + Zeros) >> (64 - 8 * places) << 8) | '.');
        return whole + 1 + places;
    }

    private static int WriteFixed(ulong units, int places, Span<byte> text)
    {
        var powers = DecimalParser.WholePowersOfTen;
        var (whole, fraction) = Math.DivRem(units, powers[places]);
        int at = Write((long)whole, text);
        text[at++] = (byte)'.';
        ulong sixteen = fraction * powers[16 - places], first = sixteen / Eight;
        WriteEight(first, text[at..]);
        if (places > 8)
        {
            WriteEight(sixteen - first * Eight, text[(at + 8)..]);
        }

        return at + places;
    }

    /// <summary>A number under 10⁸, without its leading zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteLeading(ulong value, Span<byte> text)
    {
        ulong digits = Digits(value);
        int zeroBits = BitOperations.TrailingZeroCount(digits | (1UL << 56)) & ~7;
        BinaryPrimitives.WriteUInt64LittleEndian(text, (digits + Zeros) >> zeroBits);
        return 8 - (zeroBits >> 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteEight(ulong value, Span<byte> text)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(text, Digits(value) + Zeros);
        return 8;
    }

    /// <summary>
    /// Eight digits, one a byte and the first lowest: the number is split into fours, twos and ones, all at once each time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Digits(ulong value)
    {
        ulong high = value / 10_000, fours = high | ((value - high * 10_000) << 32);
        high = ((fours * 10_486) >> 20) & 0x0000007F0000007F;
        ulong twos = high | ((fours - high * 100) << 16);
        high = ((twos * 103) >> 10) & 0x000F000F000F000F;
        return high | ((twos - high * 10) << 8);
    }

    private static int WriteShortest<T>(T value, Span<byte> text)
        where T : struct, IFloatingPointIeee754<T>
    {
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        if (T.IsInteger(value) && !text[..length].Contains((byte)'E'))
        {
            // Tools that guess a column's type would take 2016 for an integer.
            ".0"u8.CopyTo(text[length..]);
            return length + 2;
        }

        return length;
    }
}
