using System.Globalization;
using System.Text.RegularExpressions;

namespace Gaia.Xm.Tables;

/// <summary>A column of a binary table (FITS Standard 4.0, Sect. 7.3).</summary>
/// <param name="InHeap">The row holds only the count and the place of the cell's values.</param>
internal sealed partial record FitsColumn(InputColumn About, BinaryField Field, long Offset, long Width, bool InHeap)
{
    /// <summary>In the order of <see cref="Primitive"/>.</summary>
    private const string TypeLetters = "LXBIJKEDCMA";

    /// <param name="number">From 1.</param>
    public static FitsColumn Read(FitsHeader header, int number, long offset, InputStream input)
    {
        if (Form().Match(header[$"TFORM{number}"] ?? "") is not { Success: true } form)
        {
            throw input.Damaged($"the FITS keyword TFORM{number} is missing, or names no type");
        }

        string name = header[$"TTYPE{number}"] ?? $"col{number}", heap = form.Groups["heap"].Value;
        long count = form.Groups["count"].Length > 0 ? long.Parse(form.Groups["count"].Value, CultureInfo.InvariantCulture) : 1;
        bool isTime = ColumnNames.Same(name, "time")
            || header[$"TCTYP{number}"] is "TIME" or "UTC" or "TAI" or "TT" or "TCB" or "TDB";
        var field = new BinaryField((Primitive)TypeLetters.IndexOf(form.Groups["type"].Value[0]), count)
        {
            Null = long.TryParse(header[$"TNULL{number}"], CultureInfo.InvariantCulture, out long blank) ? blank : null,
            Scale = header.Real($"TSCAL{number}") ?? 1,
            Zero = header.Real($"TZERO{number}") ?? 0,
            WholeZero = WholeZero(header, $"TZERO{number}"),
            IsDoublet = isTime && form.Value == "2D",
        };
        string? unit = header[$"TUNIT{number}"] ?? header[$"TCUNI{number}"] ?? (isTime ? header["TIMEUNIT"] : null);
        var about = new InputColumn(name, unit) { TimeOriginJd = isTime ? TimeOrigin(header) : null };
        long width = heap switch { "P" => 8 * count, "Q" => 16 * count, _ => field.BytesOf(count) };
        return new(about, field, offset, width, InHeap: heap != "" && count > 0);
    }

    private static Int128? WholeZero(FitsHeader header, string keyword) =>
        header.Real(keyword) is not { } zero ? 0
        : !double.IsInteger(zero) || Math.Abs(zero) > 1e20 ? null
        : Int128.TryParse(header[keyword], CultureInfo.InvariantCulture, out var exact) ? exact : (Int128)zero;

    /// <summary>Sect. 9.2.2 of the standard.</summary>
    private static double? TimeOrigin(FitsHeader header) =>
        (Split(header, "MJDREF") + InputColumn.MjdOriginJd) ?? Split(header, "JDREF") ?? Split(header, "BJDREF");

    private static double? Split(FitsHeader header, string keyword) =>
        (header.Real(keyword + "I") + (header.Real(keyword + "F") ?? 0)) ?? header.Real(keyword);

    [GeneratedRegex("^ *(?<count>[0-9]{0,9})(?<heap>[PQ]?)(?<type>[LXBIJKEDCMA])")]
    private static partial Regex Form();
}
