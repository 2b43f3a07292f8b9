using System.Globalization;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// A hash of a cell that is the same however a format spells its value, and 0 for no value. Published identifiers are made of it,
/// so it never changes.
/// </summary>
public static class CellDigest
{
    private const long WholeInFloat = 1 << 24;

    public static long Of(long value) => Math.Abs((double)value) < WholeInFloat ? Of((double)value) : NotZero(Hashing.Mix(value));

    /// <summary>To single precision, in which one format often holds what another holds in double.</summary>
    public static long Of(double value) =>
        double.IsNaN(value) ? 0
        : Math.Abs(value) is >= WholeInFloat and < 1L << 53 && double.IsInteger(value) ? Of((long)value)
        : NotZero(Hashing.Mix(~(ulong)BitConverter.SingleToUInt32Bits((float)value + 0f)));

    public static long Of(ReadOnlySpan<byte> text, byte point)
    {
        if (NumberSpellings.IsNull(text))
        {
            return 0;
        }

        if (OfNumber(text, point) is { } number)
        {
            return number;
        }

        if (text is [_, _, _, _, (byte)'-', ..] && DateText.Time(text) is var days and not double.NaN)
        {
            return Of((long)Math.Round(days * MissionTime.SecondsPerDay * 1000));
        }

        // An array is the same with brackets and commas as with spaces.
        ulong hash = 0;
        foreach (var range in text.SplitAny(" \t\r\n,[]()\"'"u8))
        {
            var word = text[range];
            hash = NumberSpellings.IsNull(word) ? hash : Hashing.Mix(hash) + (ulong)(OfNumber(word, point) ?? OfLetters(word));
        }

        return (long)hash;
    }

    public static long OfLetters(ReadOnlySpan<byte> text)
    {
        ulong hash = 1;
        foreach (byte letter in Ascii.IsValid(text) ? text : Encoding.UTF8.GetBytes(TextEncoding.Decode(text)))
        {
            hash = Hashing.Mix(hash + letter);
        }

        return NotZero(hash);
    }

    private static long? OfNumber(ReadOnlySpan<byte> text, byte point) =>
        char.IsAsciiLetter((char)text[0]) && !"tfinTFIN"u8.Contains(text[0]) ? null
        : DecimalParser.ScanInteger(text, 0, out long whole) == text.Length ? Of(whole)
        : DecimalParser.ScanReal(text, 0, point, out double real) == text.Length ? Of(real)
        : Ascii.EqualsIgnoreCase(text, "true"u8) || Ascii.EqualsIgnoreCase(text, "t"u8) ? Of(1)
        : Ascii.EqualsIgnoreCase(text, "false"u8) || Ascii.EqualsIgnoreCase(text, "f"u8) ? Of(0)
        : NumberSpellings.TryReadHex(text, out whole) || long.TryParse(text, CultureInfo.InvariantCulture, out whole) ? Of(whole)
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out real) ? Of(real)
        : null;

    private static long NotZero(ulong hash) => (long)hash | 1;
}
