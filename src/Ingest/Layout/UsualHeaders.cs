using System.Text.RegularExpressions;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>
/// The other headers by which our columns commonly go, and which can mean nothing else. They are spelled as
/// <see cref="ColumnNames.Bare"/> leaves them.
/// </summary>
internal static partial class UsualHeaders
{
    private static readonly string[] Equatorial = ["raj2000", "ra2000", "radeg", "alphaj2000", "coordra", "objra"];

    private static readonly (string Ra, string Dec)[] Coordinates =
        [("ra", "dec"), ("ra", "de"), ("alpha", "delta"), ("lon", "lat"), ("l", "b")];

    /// <summary>Tests of a header, the most telling first. A test that two columns pass settles nothing.</summary>
    /// <param name="headerOf">The header of another of our columns, or "".</param>
    public static IEnumerable<Func<InputColumn, bool>> TestsFor(string name, Func<string, string> headerOf) => name switch
    {
        "ra" =>
        [
            Named("ra", "rightascension"), Named("raicrs"),
            column => Named(Equatorial)(column) && column.Name[0] != '_', Named(Equatorial),
            EndsIn(".ra"),
            column => Named("glon")(column) || (column.Name is "l" or [.., '.', 'l'] && SkyRotation.IsGalactic(column)),
        ],
        "dec" => [column => IsPair(headerOf("ra"), column.Name), Named("dec", "de", "decl", "declination")],
        "time" => [column => column.Name == "time.jd1", EndsIn(".jd1"), Named("dateobs")],
        "mjd" => Each("obsmjd", "mjdobs", "midpointmjdtai", "mjdint"),
        "jd" =>
        [
            .. Each("obsjd", "jdobs", "juliandate", "jd1", "jdint", "bjd", "bjdtdb", "hjd"),
            column => Units.OriginJd(column.Name) is not null,
        ],
        "mag" => Each("magnitude"),
        "band" => Each("filter", "passband", "bandpass", "filtername", "bandname", "filt", "filterid"),
        "mag_error" => [ErrorOf(headerOf("mag")), .. Each("magerr", "magerror", "emag", "dmag", "sigmag", "magunc", "merr")],
        "forced" => Each("isforced", "forcedphot", "forcedphotometry", "forcedflag", "forcedfit"),
        "source_id" => Each("source", "sourcename"),
        "ref_epoch" =>
            [column => Named("epoch")(column) && ColumnNames.Bare(headerOf("ra")) == "raicrs" && column.Unit is not "d"],
        "pmra" => [Named("pmra", "pmracosdec"), BesideRa(headerOf("ra"), "pm_ra_cosdec", "pm_l_cosb")],
        "pmdec" => [Named("pmdec", "pmde"), BesideRa(headerOf("ra"), "pm_dec", "pm_b")],
        "parallax" => Each("plx"),

        // SDSS's g is gmag, so letter case counts unless the table is surely Gaia's.
        "phot_g_mean_mag" when ColumnNames.Bare(headerOf("source_id") + headerOf("ra")) == "sourceraicrs" =>
            [column => column.Name == "Gmag", Named("gmag")],
        "phot_g_mean_mag" => [column => column.Name == "Gmag"],

        // Surveys give a position's errors in degrees, arcsec or mas, so the unit must be declared, unless the names are Gaia's.
        "ra_error" or "dec_error" =>
        [
            column => ErrorOf(headerOf(name[..^"_error".Length]))(column)
                && (Units.IsStated(column.Unit) ? Units.Mas(column.Unit!) is not null : Named("eraicrs", "edeicrs")(column)),
        ],
        "pmra_error" or "pmdec_error" or "parallax_error" => [ErrorOf(headerOf(name[..^"_error".Length]))],
        _ => [],
    };

    /// <summary>The header of the fraction, where a Julian date is in two columns and this is the first.</summary>
    public static string? FractionOf(string header) =>
        WholePart().Match(ColumnNames.Bare(header)) is { Success: true } match
            ? match.Groups[1].Value + match.Groups[2].Value switch { "1" => "2", "i" => "f", _ => "frac" }
            : null;

    /// <summary>Such as RA_ICRS and DE_ICRS, or ALPHA_J2000 and DELTA_J2000.</summary>
    public static bool IsPair(string ra, string dec) => Coordinates.Any(words =>
        ra.LastIndexOf(words.Ra, StringComparison.OrdinalIgnoreCase) is >= 0 and int at
        && dec.Equals(ra[..at] + words.Dec + ra[(at + words.Ra.Length)..], StringComparison.OrdinalIgnoreCase));

    private static Func<InputColumn, bool> Named(params string[] names) =>
        column => names.Contains(ColumnNames.Bare(column.Name));

    private static Func<InputColumn, bool> EndsIn(string end) =>
        column => column.Name.EndsWith(end, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<Func<InputColumn, bool>> Each(params string[] names) => names.Select(name => Named(name));

    /// <summary>Astropy's name for a motion in the frame of the positions, and in their SkyCoord if they are in one.</summary>
    private static Func<InputColumn, bool> BesideRa(string ra, string equatorial, string galactic)
    {
        int dot = ra.LastIndexOf('.') + 1;
        return Named(ColumnNames.Bare(ra[..dot] + (ColumnNames.Bare(ra[dot..]) is "l" or "glon" ? galactic : equatorial)));
    }

    /// <summary>VizieR's e_X is an error, and its E_X the upper one of two.</summary>
    private static Func<InputColumn, bool> ErrorOf(string header) => ColumnNames.Bare(header) is var bare and not ""
        ? column => column.Name == $"e_{header}" || Named($"{bare}err", $"{bare}error")(column)
        : _ => false;

    [GeneratedRegex("^(.*jd)(1|i|int)$")]
    private static partial Regex WholePart();
}
