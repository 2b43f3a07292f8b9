using System.Buffers.Text;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Gaia.Xm.Tables;

/// <summary>Numbers as UTF-8 text that reads back to the same value. Each method gives the length written; NaN has none.</summary>
internal static class NumberWriter
{
    public const int MaxLength = 32;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(long value, Span<byte> text)
    {
        if (value is >= 0 and < 10)
        {
            text[0] = (byte)('0' + value);
            return 1;
        }

        Utf8Formatter.TryFormat(value, text, out int length);
        return length;
    }

    /// <param name="decimals">The places that the value is likely to be rounded to, or −1.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write<T>(T value, int decimals, Span<byte> text)
        where T : struct, IFloatingPointIeee754<T>
    {
        if (decimals is > 0 and <= 15)
        {
            double scale = DecimalParser.PowersOfTen[decimals], units = Math.Round(double.CreateTruncating(value) * scale);
            if (Math.Abs(units) < 1e15 && T.CreateTruncating(units / scale) == value)
            {
                return WriteFixed((long)units, decimals, text);
            }
        }

        return T.IsNaN(value) ? 0 : WriteShortest(value, text);
    }

    private static int WriteFixed(long units, int decimals, Span<byte> text)
    {
        ulong digits = (ulong)Math.Abs(units);
        int count = decimals + 1;
        while (digits >= DecimalParser.WholePowersOfTen[count])
        {
            count++;
        }

        text[0] = (byte)'-';
        int length = count + (units < 0 ? 2 : 1), at = length;
        for (int place = 0; place < count; place++, digits /= 10)
        {
            if (place == decimals)
            {
                text[--at] = (byte)'.';
            }

            text[--at] = (byte)('0' + digits % 10);
        }

        return length;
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
