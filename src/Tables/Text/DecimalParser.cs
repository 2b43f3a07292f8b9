using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gaia.Xm.Tables;

/// <summary>
/// Reads plain decimals where they lie in a line, exactly and eight digits at a time. Each scan gives the place after the
/// number, or −1 for anything unusual, which is left to <see cref="NumberSpellings"/>.
/// </summary>
public static class DecimalParser
{
    private const int MaxDigits = 19;

    /// <summary>For each k, the leading 64 bits of 10⁻ᵏ, rounded down, and the power of two that they stand at.</summary>
    private static readonly (ulong Bits, int Exponent)[] Reciprocals = MakeReciprocals();

    public static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19];

    public static ReadOnlySpan<ulong> WholePowersOfTen =>
    [
        1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000, 100_000_000_000,
        1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000, 10_000_000_000_000_000,
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ScanInteger(ReadOnlySpan<byte> text, int at, out long value)
    {
        bool negative = at < text.Length && text[at] == '-';
        int start = negative ? at + 1 : at;
        ulong digits = 0;
        int end = ScanDigits(text, start, ref digits);
        value = negative ? -(long)digits : (long)digits;
        return end == start || end - start > MaxDigits || digits > long.MaxValue ? -1 : end;
    }

    /// <summary>A number of under sixteen letters is read from one vector, with no branch on its sign or its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ScanReal(ReadOnlySpan<byte> text, int at, byte point, out double value)
    {
        if (Vector128.IsHardwareAccelerated && text.Length - at > 16)
        {
            var cell = text.Slice(at, 17);
            var digits = Vector128.Create(cell) - Vector128.Create((byte)'0');
            int sign = cell[0] == '-' ? 1 : 0;
            uint others =
                (Vector128.GreaterThan(digits, Vector128.Create((byte)9)).ExtractMostSignificantBits() - (uint)sign) | 0x30000;
            int mark = BitOperations.TrailingZeroCount(others), end = BitOperations.TrailingZeroCount(others & (others - 1));
            if (end < 16 && mark > sign && cell[mark] == point)
            {
                // Both operands are exact, so the one division rounds correctly (Clinger 1990).
                value = WithSign(Join(digits, sign, mark, end) / PowersOfTen[end - mark - 1], sign);
                return at + end;
            }
        }

        return ScanLongReal(text, at, point, out value);
    }

    /// <summary>The double that a float's shortest text stands for, so that a binary file gives the bits of its CSV.</summary>
    public static double Widen(float value)
    {
        if (!float.IsFinite(value))
        {
            return value;
        }

        // Up to twelve places the product is exact.
        for (int places = 0; places <= 12 && Math.Abs(value) < 1 << 24; places++)
        {
            double rounded = Math.Round(value * PowersOfTen[places]) / PowersOfTen[places];
            if ((float)rounded == value)
            {
                return rounded;
            }
        }

        Span<byte> text = stackalloc byte[NumberWriter.MaxLength];
        return NumberSpellings.ReadReal(text[..NumberWriter.Write(value, -1, text)], (byte)'.');
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ScanLongReal(ReadOnlySpan<byte> text, int at, byte point, out double value)
    {
        int sign = (at < text.Length ? text[at] : 0) == '-' ? 1 : 0;
        ulong digits = 0;
        int end = ScanDigits(text, at + sign, ref digits), whole = end - at - sign, places = 0;
        if (end < text.Length && text[end] == point)
        {
            places = ScanDigits(text, end + 1, ref digits) - end - 1;
            end += 1 + places;
        }

        if (whole == 0 || (whole + places > MaxDigits && !(whole == 1 && places == MaxDigits && text[at + sign] == '0')))
        {
            value = double.NaN;
            return -1;
        }

        double size = digits <= 1UL << 53 ? (long)digits / PowersOfTen[places] : LongQuotient(digits, places);
        value = WithSign(size, sign);
        return double.IsNaN(size) ? -1 : end;
    }

    /// <summary>The integer in the lanes from start to end, less the decimal mark's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Join(Vector128<byte> digits, int start, int mark, int end)
    {
        // Move the digits to the right end, those before the mark by one more, and clear the rest. A true lane is −1.
        var from = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(end - 16));
        from += Vector128.LessThanOrEqual(from, Vector128.Create((sbyte)mark));
        var kept = Vector128.GreaterThanOrEqual(from, Vector128.Create((sbyte)start));
        digits = Vector128.ShuffleNative(digits, (from & kept).AsByte()) & kept.AsByte();
        var twos = digits.AsUInt16() * (10 * 256 + 1) >>> 8;
        var fours = (twos.AsUInt32() * (100 * 65536 + 1) >>> 16).AsUInt64();
        return (long)(JoinFours(fours[0]) * 100_000_000 + JoinFours(fours[1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong JoinFours(ulong fours) => fours * ((10_000UL << 32) + 1) >> 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double WithSign(double size, int sign) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) | ((long)sign << 63));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ScanDigits(ReadOnlySpan<byte> text, int at, ref ulong value)
    {
        for (; at + 8 <= text.Length; at += 8)
        {
            // A digit's byte becomes 0 to 9; adding 0x76 sets the top bit of any byte above that.
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(text.Slice(at, 8)) ^ 0x3030303030303030;
            ulong others = ((word + 0x7676767676767676) | word) & 0x8080808080808080;
            if (others != 0)
            {
                int count = BitOperations.TrailingZeroCount(others) >> 3;
                value = value * WholePowersOfTen[count] + EightDigits(word << 8 << (56 - 8 * count));
                return at + count;
            }

            value = value * 100_000_000 + EightDigits(word);
        }

        for (; at < text.Length && char.IsAsciiDigit((char)text[at]); at++)
        {
            value = value * 10 + (ulong)(text[at] - '0');
        }

        return at;
    }

    /// <summary>Joins neighbouring digits into twos, then fours, then the eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(ulong word)
    {
        word = (word * (10 * 256 + 1) >> 8) & 0x00FF00FF00FF00FF;
        word = (word * (100 * 65536 + 1) >> 16) & 0x0000FFFF0000FFFF;
        return JoinFours(word);
    }

    /// <summary>
    /// digits / 10^places, after Lemire (2021). The true quotient lies within two units above the truncated product, so where
    /// both ends round to one double, that is the answer. NaN for the few in a thousand where they do not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double LongQuotient(ulong digits, int places)
    {
        int shift = BitOperations.LeadingZeroCount(digits);
        var (bits, exponent) = Reciprocals[places];
        long product = (long)(Math.BigMul(digits << shift, bits, out _) >> 2);
        double scale = BitConverter.Int64BitsToDouble((long)(1023 + 66 + exponent - shift) << 52);
        return (double)product == product + 2 ? product * scale : double.NaN;
    }

    private static (ulong, int)[] MakeReciprocals()
    {
        var table = new (ulong, int)[MaxDigits + 1];
        ulong power = 1;
        for (int k = 0; k <= MaxDigits; k++, power *= 10)
        {
            int exponent = k == 0 ? 63 : 64 + BitOperations.Log2(power);
            table[k] = ((ulong)((UInt128.One << exponent) / power), -exponent);
        }

        return table;
    }
}
