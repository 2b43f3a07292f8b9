using System.Globalization;
using System.Text.RegularExpressions;

namespace Gaia.Xm.Tables;

/// <summary>A column of an ASCII or a binary table (FITS Standard 4.0, Sects. 7.2 and 7.3).</summary>
/// <param name="InHeap">The row holds only the count and the place of the cell's values.</param>
internal sealed partial record FitsColumn(InputColumn About, IStoredField Field, long Offset, long Width, bool InHeap)
{
    /// <summary>In the order of <see cref="Primitive"/>.</summary>
    private const string TypeLetters = "LXBIJKEDCMA";

    /// <param name="number">From 1.</param>
    /// <param name="offset">Where the column before it ends.</param>
    public static FitsColumn Read(FitsHeader header, FitsSystems systems, int number, long offset, InputStream input)
    {
        var pattern = header.IsAsciiTable ? AsciiForm() : BinaryForm();
        if (pattern.Match(header[$"TFORM{number}"] ?? "") is not { Success: true } form)
        {
            throw input.Damaged($"the FITS keyword TFORM{number} is missing, or names no type");
        }

        var about = systems.Apply(new(header[$"TTYPE{number}"] ?? $"col{number}"), number) with
        {
            Unit = (systems.IsTime(number) ? header[$"TCUNI{number}"] : null) ?? header[$"TUNIT{number}"]
                ?? header[$"TCUNI{number}"],
            Description = header[$"TCOMM{number}"] ?? header.RemarkOn($"TTYPE{number}"),
        };
        var (scale, zero) = (header.Real($"TSCAL{number}") ?? 1, header.Real($"TZERO{number}") ?? 0);
        if (systems.IsTime(number))
        {
            // A time may itself be a linear coordinate.
            double step = header.Real($"TCDLT{number}") ?? 1;
            zero = (zero - (header.Real($"TCRPX{number}") ?? 0)) * step + (header.Real($"TCRVL{number}") ?? 0);
            scale *= step;
        }

        long count = form.Groups["count"].Length > 0 ? (long)form.NumberOrZero("count") : 1;
        if (header.IsAsciiTable)
        {
            var text = new AsciiField(header[$"TNULL{number}"]?.Trim(), (int)form.NumberOrZero("decimals"), scale, zero);
            about = about with { Types = scale == 1 && zero == 0 ? DeclaredTypes.Lettered(form.Value) : default };
            return new(about, text, header.Count($"TBCOL{number}", max: Limits.LineBytes) - 1, count, InHeap: false);
        }

        string heap = form.Groups["heap"].Value;
        var field = new BinaryField((Primitive)TypeLetters.IndexOf(form.Groups["type"].Value[0]), count)
        {
            Null = long.TryParse(header[$"TNULL{number}"], CultureInfo.InvariantCulture, out long blank) ? blank : null,
            Scale = scale,
            Zero = zero,
            WholeZero = WholeZero(zero, header[$"TZERO{number}"]),
            IsDoublet = form.Value == "2D" && systems.IsTime(number),
            WordLength = Words().Match(header[$"TDIM{number}"] ?? "") is { Success: true } words
                ? (int)words.NumberOrZero("length")
                : 0,
        };
        long width = heap switch { "P" => 8 * count, "Q" => 16 * count, _ => field.BytesOf(count) };
        about = about with { IsArray = field.IsArray(variable: heap != ""), Types = field.Types };
        return new(about, field, offset, width, InHeap: heap != "" && count > 0);
    }

    private static Int128? WholeZero(double zero, string? written) =>
        !double.IsInteger(zero) || Math.Abs(zero) > 1e20 ? null
        : Int128.TryParse(written, CultureInfo.InvariantCulture, out var exact) && (double)exact == zero ? exact : (Int128)zero;

    [GeneratedRegex("^ *(?<count>[0-9]{0,9})(?<heap>[PQ]?)(?<type>[LXBIJKEDCMA])")]
    private static partial Regex BinaryForm();

    [GeneratedRegex(@"^ *([AI](?<count>[0-9]{1,7})|[FED](?<count>[0-9]{1,7})(\.(?<decimals>[0-9]{1,2}))?)")]
    private static partial Regex AsciiForm();

    [GeneratedRegex(@"^ *\( *(?<length>[0-9]{1,7}) *,")]
    private static partial Regex Words();
}
