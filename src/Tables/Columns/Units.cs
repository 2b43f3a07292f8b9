using System.Globalization;
using System.Text.RegularExpressions;

namespace Gaia.Xm.Tables;

/// <summary>Units of angle, time and proper motion, as FITS, VOUnit, CDS and people spell them.</summary>
public static partial class Units
{
    private static readonly string[] PerSuffixes = ["**-1", "**(-1)", "^-1", "^(-1)", "^{-1}", "-1"];

    public static bool IsKnown(string unit) =>
        (Mas(unit) ?? Days(unit) ?? MasPerYear(unit)) is not null || Tidy(unit) is "mag" or "mmag" || IsRevolutions(unit);

    /// <summary>
    /// False for what people write where a unit would stand: a dash, a frame, a time scale or the form of a date.
    /// </summary>
    public static bool IsStated(string? unit) => unit is not null && !NoUnit().IsMatch(Tidy(unit).Trim('-', '?', '(', ')'));

    /// <summary>Gaia's on-board time, in revolutions of six hours.</summary>
    public static bool IsRevolutions(string unit) =>
        Tidy(unit) is "rev" or "revs" or "revolution" or "revolutions" or "obmt" or "obmtrev";

    /// <summary>
    /// The Julian date from which days count in MJD, BJD_TDB, "HJD - 2450000" and the like; null for any other text.
    /// </summary>
    public static double? OriginJd(string text) => Tidy(text) switch
    {
        "rjd" => 2400000,
        "btjd" => 2457000,
        "bkjd" => 2454833,
        var tidy => JulianDate().Match(tidy) is { Success: true } date
            ? (date.Groups["modified"].Success ? InputColumn.MjdOriginJd : 0) + date.NumberOrZero("less")
            : null,
    };

    /// <summary>The milliarcseconds in a unit of angle, or null if it is none.</summary>
    public static double? Mas(string unit) => Tidy(unit) switch
    {
        "deg" or "degs" or "degree" or "degrees" or "°" or "decimaldegrees" or "d:m:s" or "dms" or "dd:mm:ss" => 3.6e6,
        "rad" or "radian" or "radians" => 3.6e6 * 180 / Math.PI,
        "mrad" => 3.6e3 * 180 / Math.PI,
        "urad" => 3.6 * 180 / Math.PI,
        "hourangle" or "h" or "hr" or "hour" or "hours" or "h:m:s" or "hms" or "hh:mm:ss" => 15 * 3.6e6,
        "arcmin" or "arcminute" or "arcminutes" or "amin" => 6e4,
        "arcsec" or "arcsecs" or "arcsecond" or "arcseconds" or "asec" or "arcs" or "as" => 1e3,
        "mas" or "marcsec" or "milliarcsec" or "milliarcsecond" or "milliarcseconds" => 1,
        "uas" or "µas" or "μas" or "uarcsec" or "microarcsec" or "microarcsecond" => 1e-3,
        _ => MasInMultiple(unit),
    };

    /// <summary>
    /// The magnitudes in a unit, or null for one of flux. Anything else, such as AB or Vega, is taken to name their system.
    /// </summary>
    public static double? Magnitudes(string unit) => Tidy(unit) is "mmag" ? 1e-3 : Flux().IsMatch(Tidy(unit)) ? null : 1;

    /// <summary>The days in a unit of time, or null if it is none.</summary>
    public static double? Days(string unit) => Tidy(unit) switch
    {
        "d" or "day" or "days" or "mjdate" or "jdate" or "julianday" or "juliandays" => 1,
        "yr" or "a" or "y" or "year" or "years" or "jyear" or "julianyear" or "julianyears" => 365.25,
        "cy" => 36525,
        "h" or "hr" or "hour" or "hours" => 1 / 24.0,
        "min" or "minute" or "minutes" => 1 / 1440.0,
        "s" or "sec" or "second" or "seconds" => 1 / 864e2,
        "ms" => 1 / 864e5,
        "us" => 1 / 864e8,
        "ns" => 1 / 864e11,
        _ => OriginJd(unit) is null ? null : 1,
    };

    /// <summary>The mas a year in a unit of proper motion (mas/yr, mas.yr**-1, arcsec yr-1), or null if it is none.</summary>
    public static double? MasPerYear(string unit)
    {
        string text = Tidy(unit).Replace("per", "/", StringComparison.Ordinal);
        string? suffix = PerSuffixes.FirstOrDefault(end => text.EndsWith(end, StringComparison.Ordinal));
        text = text[..^(suffix?.Length ?? 0)];
        for (int cut = 1; cut < Math.Min(text.Length, 40) && (suffix is not null || text.Contains('/')); cut++)
        {
            if (Mas(text[..cut]) is { } mas && Days(text[cut..].TrimStart('/', '.', '*')) is { } days)
            {
                return mas * (365.25 / days);
            }
        }

        return null;
    }

    /// <summary>Such as 1e-3arcsec, 10**-3 arcsec or 0.1mas.</summary>
    private static double? MasInMultiple(string unit)
    {
        string text = Tidy(unit).Replace("10**", "1e", StringComparison.Ordinal).Replace("10^", "1e", StringComparison.Ordinal)
            .Replace("10-", "1e-", StringComparison.Ordinal).Replace("(", "", StringComparison.Ordinal)
            .Replace(")", "", StringComparison.Ordinal);
        int end = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        return end > 0 && double.TryParse(text[..end], CultureInfo.InvariantCulture, out double factor) && factor > 0
            ? factor * Mas(text[end..].TrimStart('.', '*'))
            : null;
    }

    /// <summary>Gaia's second data release wrote Angle[deg] and Time[Julian Years].</summary>
    private static string Tidy(string unit) =>
        unit[(unit.IndexOf('[') + 1)..].Trim(']', ' ', '\'', '"').Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();

    [GeneratedRegex("^(?!mag).*(jy|erg|electron|e-|count|ct|adu|magg|mgy)")]
    private static partial Regex Flux();

    [GeneratedRegex(
        @"^(|null|none|unknown|n/?a|unitless|j2000(\.0)?|icrs|fk5|utc?|tai|tt|tdb|tcb"
        + @"|iso.*|date.*|\W?y+[-/:]m+[-/:]d+.*|sexa.*)$")]
    private static partial Regex NoUnit();

    [GeneratedRegex(
        @"^([hb]?(?<modified>m)?jd|(?<modified>m)[hb]jd)(_?\(?(utc|tai|tt|tdb|tcb)\)?)?"
        + @"([-−_](?<less>2[0-9]{6}(\.[0-9]*)?|[45][0-9]{4}))?(,d(ays?)?)?$")]
    private static partial Regex JulianDate();
}
