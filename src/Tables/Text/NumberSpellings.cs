using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Gaia.Xm.Tables;

/// <summary>The less common ways in which people, spreadsheets and archives write a number, or its absence.</summary>
public static partial class NumberSpellings
{
    private const int LongestNumber = 400;

    private static readonly string[] NullWords =
    [
        "null", "nan", "-nan", "+nan", "na", "n/a", "n.a.", "#n/a", "<na>", "nat", "none", "nil", "masked", "indef",
        "-", "--", "---", "?", ".", @"\N",
    ];

    public static bool IsNull(ReadOnlySpan<byte> text)
    {
        if (text.Length is 0 or > 6 || char.IsAsciiDigit((char)text[0]))
        {
            return text.IsEmpty;
        }

        foreach (string word in NullWords)
        {
            if (Ascii.EqualsIgnoreCase(text, word))
            {
                return true;
            }
        }

        return text.SequenceEqual("–"u8) || text.SequenceEqual("—"u8);
    }

    /// <summary>NaN if the text is no number, or could be two.</summary>
    /// <param name="point">The file's decimal mark.</param>
    public static double ReadReal(ReadOnlySpan<byte> text, byte point)
    {
        if (DecimalParser.ScanReal(text, 0, point, out double value) == text.Length
            || (point == '.' && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)))
        {
            return value;
        }

        if (text.Length > LongestNumber || text.Contains((byte)':') || IsAmbiguous(text, point))
        {
            return double.NaN;
        }

        string tidy = Tidy(text);
        if (Grouped().Match(tidy) is { Success: true } match
            && (match.Groups["mark"].Value[0] != point || match.Groups["rest"].Success))
        {
            tidy = tidy.Replace(match.Groups["mark"].Value, "", StringComparison.Ordinal);
        }

        // Fortran writes a double's exponent with a D.
        tidy = tidy.Replace(',', '.').Replace('D', 'E').Replace('d', 'E');
        return double.TryParse(tidy, NumberStyles.Float, CultureInfo.InvariantCulture, out value) ? value : double.NaN;
    }

    /// <summary>Such as 1,234 where the decimal mark is a point: it may be a fraction, or over a thousand.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<byte> text, byte point) =>
        text.Length is >= 5 and <= 8 && text[^4] == (point == '.' ? ',' : '.') && Grouped().IsMatch(Tidy(text));

    /// <summary>Reads only what has certainly lost no digit: 12.0 passes, and 4.47283E+18 does not.</summary>
    public static bool TryReadInteger(ReadOnlySpan<byte> text, byte point, out long value)
    {
        if (DecimalParser.ScanInteger(text, 0, out value) == text.Length || TryReadHex(text, out value))
        {
            return true;
        }

        string tidy = text.Length > LongestNumber || IsAmbiguous(text, point) ? "" : Tidy(text);
        if (Grouped().Match(tidy) is { Success: true } match && tidy.Count(match.Groups["mark"].Value[0]) is var marks
            && (marks > 1 || match.Groups["mark"].Value[0] != point))
        {
            tidy = tidy.Replace(match.Groups["mark"].Value, "", StringComparison.Ordinal);
        }

        int mark = tidy.AsSpan().IndexOfAny('.', ',');
        string whole = mark < 0 ? tidy : tidy[..mark];
        return long.TryParse(whole, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out value)
            && value != long.MinValue
            && (mark < 0 || (Math.Abs(value) < 1L << 53 && !tidy.AsSpan(mark + 1).ContainsAnyExcept('0')));
    }

    /// <summary>Such as 0x1F, which VOTable allows for any integer.</summary>
    public static bool TryReadHex(ReadOnlySpan<byte> text, out long value)
    {
        value = 0;
        return text is [(byte)'0', (byte)'x' or (byte)'X', .. var digits]
            && long.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value) && value >= 0;
    }

    /// <summary>Whether a cell is what its header gives for a missing value: -99.0 is -99.</summary>
    public static bool IsSame(ReadOnlySpan<byte> cell, string? declared) =>
        (declared is not null && Ascii.Equals(cell, declared))
        || (double.TryParse(declared, CultureInfo.InvariantCulture, out double blank) && Math.Abs(blank) is < 1L << 53 or > 1e19
            && double.TryParse(cell, CultureInfo.InvariantCulture, out double value) && value == blank);

    /// <summary>1 for true, 0 for false, and NaN for anything else.</summary>
    public static double ReadFlag(ReadOnlySpan<byte> text)
    {
        Span<byte> lower = stackalloc byte[8];
        if (text.Length > lower.Length || Ascii.ToLower(text, lower, out int length) != System.Buffers.OperationStatus.Done)
        {
            return double.NaN;
        }

        lower = lower[..length];
        return lower.SequenceEqual("false"u8) || lower.SequenceEqual("no"u8) || lower is [(byte)'f' or (byte)'n'] ? 0
            : lower.SequenceEqual("true"u8) || lower.SequenceEqual("yes"u8) || lower is [(byte)'t' or (byte)'y'] ? 1
            : ReadReal(text, (byte)'.') is var number and (0 or 1) ? number : double.NaN;
    }

    /// <summary>
    /// Without a typographic minus, a degree sign, or the marks that keep a spreadsheet's cell as text: '12 and ="12".
    /// </summary>
    private static string Tidy(ReadOnlySpan<byte> text) =>
        TextEncoding.Decode(text).Replace('−', '-').Replace('–', '-').Trim().TrimStart('\'', '=').Trim('"').TrimEnd('°');

    /// <summary>Digits in groups of three. With a second group, or decimals, the mark is surely for thousands.</summary>
    [GeneratedRegex(
        @"^[+-]?[1-9][0-9]{0,2}(?<mark>[,.'’_ \u00A0\u202F\u2009])[0-9]{3}"
        + @"(?<rest>\k<mark>[0-9]{3})*(?<rest>(?!\k<mark>)[.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
