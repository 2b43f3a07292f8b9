using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>What the YAML of an ECSV header says of its columns. Astropy keeps the same YAML in Parquet and FITS.</summary>
internal static class YamlColumns
{
    public const string AstropyObjects = "__serialized_columns__";

    private const double UnixOriginJd = 2440587.5;

    public static List<InputColumn> Read(YamlNode header, string path)
    {
        var declared = header["datatype"]?.Items ?? [];
        Limits.Check(declared.Count, Limits.Columns, path, "columns");
        var meta = header["meta"];
        var objects = (meta?[AstropyObjects]?.Members ?? []).ToDictionary();
        var clock = Number(meta?["MJDREF"]) is { } mjd ? new Clock(mjd + InputColumn.MjdOriginJd, meta!["TIMEUNIT"]?.Text) : null;
        return declared.ConvertAll(node =>
        {
            var column = Plain(node) with { Clock = clock };
            string owner = column.Name[..Math.Max(0, column.Name.LastIndexOf('.'))];
            return (objects.GetValueOrDefault(column.Name) ?? objects.GetValueOrDefault(owner)) is { } whole
                ? PartOf(whole, column)
                : column;
        });
    }

    /// <summary>The keys under meta are those of STILTS, and so of the Gaia archive.</summary>
    private static InputColumn Plain(YamlNode node) => new(node["name"]?.Text ?? "", node["unit"]?.Text)
    {
        Description = node["description"]?.Text,
        IsArray = node["subtype"]?.Text?.Contains('[') == true,
        Types = DeclaredTypes.Named((node["subtype"] ?? node["datatype"])?.Text?.Split('[')[0]),
        TimeOriginJd = VotableSystems.OriginOf(node["meta"]?["TimesysTimeorigin"]?.Text),
        Frame = node["meta"] is { } meta && (meta["CoosysSystem"] ?? meta["CoosysEpoch"]) is not null
            ? new(meta["CoosysSystem"]?.Text, YearOf(meta["CoosysEquinox"]), YearOf(meta["CoosysEpoch"]))
            : null,
    };

    /// <summary>A column of a SkyCoord or of a Time.</summary>
    private static InputColumn PartOf(YamlNode whole, InputColumn column) =>
        whole["frame"]?.Text is { } frame ? column with { Frame = new(frame, YearOf(whole["equinox"]), YearOf(whole["obstime"])) }
        : (whole["jd1"] is null ? whole["format"]?.Text : "jd") switch
        {
            "jd" => column with { TimeOriginJd = 0 },
            "mjd" => column with { TimeOriginJd = InputColumn.MjdOriginJd },
            "jyear" or "byear" or "decimalyear" => column with { Unit = "yr" },
            "unix" or "unix_tai" => column with { Unit = "s", TimeOriginJd = UnixOriginJd },
            "gps" => column with { Unit = "s", TimeOriginJd = 2444244.5 },
            "cxcsec" => column with { Unit = "s", TimeOriginJd = 2450814.5 },
            "plot_date" => column with { Unit = "d", TimeOriginJd = UnixOriginJd },
            _ => column,
        };

    private static double? YearOf(YamlNode? time) =>
        Number(time?["jd1"]) + Number(time?["jd2"]) is { } jd
            ? MissionTime.ToJulianYear(jd - MissionTime.JulianDateAtZero)
            : SkyFrame.Year(time?.Text);

    private static double? Number(YamlNode? node) =>
        double.TryParse(node?.Text, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
