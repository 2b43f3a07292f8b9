using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>The columns of the result tables. People script against these names.</summary>
internal static class ResultColumns
{
    public static readonly Column[] Matches =
    [
        Id("transit_id", "The detection", "meta.id;meta.main"),
        Id("source_id", "The source that it is matched to", "meta.id.assoc"),
        new("low_priority", ColumnType.Boolean)
        {
            Description = "The fainter of a double detection, used in no fit",
            Ucd = "meta.code.qual",
        },
        Real("distance", "mas", "From the source propagated to the detection's time", "pos.angDistance") with { Decimals = 2 },
        Id("ambiguous", "Other sources near the detection", "meta.number"),
    ];

    public static readonly Column[] Rejected =
    [
        Id("transit_id", "The detection", "meta.id;meta.main"),
        Word("reason", ResultWords.Reasons, "Why it is rejected"),
    ];

    public static readonly Column[] Detection =
    [
        Real("time", "d", "Days since J2010.0 (JD 2455197.5), TCB", "time.epoch"),
        Real("ra", "deg", "Right ascension, ICRS, as seen from the observer", "pos.eq.ra;meta.main"),
        Real("dec", "deg", "Declination, ICRS, as seen from the observer", "pos.eq.dec;meta.main"),
        Real("mag", "mag", "Magnitude", "phot.mag") with { Type = ColumnType.Float32 },
    ];

    public static readonly Column Band =
        new("band", ColumnType.Text) { Description = "Photometric band", Ucd = "instr.bandpass", MaxLength = 8 };

    public static readonly Column MagError =
        Real("mag_error", "mag", "Standard error of mag", "stat.error;phot.mag") with { Type = ColumnType.Float32 };

    /// <summary>They follow the detection's columns, where there are those.</summary>
    public static readonly Column[] Doubt =
    [
        Pure("probability", "The chance that the detection is its source's", "stat.probability"),
        new("blended", ColumnType.Boolean)
        {
            Description = "Of two neighbours at once, and used in no fit",
            Ucd = "meta.code.qual",
        },
    ];

    /// <summary>They follow the other columns of <c>sources</c>.</summary>
    public static readonly Column[] Quality =
    [
        .. Correlations.Names.Select(
            name => Pure(name, $"Correlation of {name.Split('_')[0]} and {name.Split('_')[1]}", "stat.correlation")),
        Pure("unit_weight_error", "The root of chi-squared for each degree of freedom of its detections' fit",
            "stat.fit.goodness"),
        Real("first_time", "d", "Of its earliest detection, in days since J2010.0, TCB", "time.epoch"),
        Real("last_time", "d", "Of its latest detection, in days since J2010.0, TCB", "time.epoch"),
        Pure("reliability", "The chance that most of its detections are of one real object", "stat.probability"),
    ];

    public static readonly Column[] Sources =
    [
        Id("source_id", "The source", "meta.id;meta.main"),
        Word("status", ResultWords.Statuses, "How it came by its identifier"),
        Word("solution", ResultWords.Solutions, "Where its astrometry comes from"),
        Real("ref_epoch", "yr", "The Julian year at which the position holds", "meta.ref;time.epoch"),
        Real("ra", "deg", "Right ascension, ICRS, barycentric", "pos.eq.ra;meta.main"),
        Real("dec", "deg", "Declination, ICRS, barycentric", "pos.eq.dec;meta.main"),
        Real("pmra", "mas/yr", "Proper motion in right ascension, times cos dec", "pos.pm;pos.eq.ra"),
        Real("pmdec", "mas/yr", "Proper motion in declination", "pos.pm;pos.eq.dec"),
        Real("parallax", "mas", "Parallax", "pos.parallax.trig"),
        Error("ra", "mas", "pos.eq.ra"),
        Error("dec", "mas", "pos.eq.dec"),
        Error("pmra", "mas/yr", "pos.pm;pos.eq.ra"),
        Error("pmdec", "mas/yr", "pos.pm;pos.eq.dec"),
        Error("parallax", "mas", "pos.parallax.trig"),
        Real("phot_g_mean_mag", "mag", "Mean magnitude", "phot.mag"),
        Id("matched_transits", "Detections matched to it, low-priority ones included", "meta.number"),
        Id("generation", "One more than that of the catalogue behind this result", "meta.version"),
    ];

    public static readonly Column[] Lineage =
    [
        Id("old_source_id", "A catalogue source that does not persist", "meta.id;meta.main"),
        Id("new_source_id", "Its successor, if it has one", "meta.id.assoc") with { Nullable = true },
        Word("fate", ResultWords.Fates, "What became of it"),
    ];

    public static readonly Column[] Photometry =
    [
        Id("source_id", "The source", "meta.id;meta.main"),
        Band,
        Id("count", "Its magnitudes in this band, less low-priority and blended ones", "meta.number"),
        Real("mag_mean", "mag", "Their mean", "phot.mag;stat.mean") with { Decimals = 4 },
        Real("mag_scatter", "mag", "Their standard deviation", "stat.stdev;phot.mag") with { Decimals = 4 },
        Real("mag_min", "mag", "The brightest", "phot.mag;stat.min") with { Type = ColumnType.Float32 },
        Real("mag_max", "mag", "The faintest", "phot.mag;stat.max") with { Type = ColumnType.Float32 },
    ];

    /// <summary>The names that a carried column cannot have.</summary>
    public static readonly HashSet<string> Taken = new(
        Matches.Concat([.. Rejected, .. Detection, Band, MagError, .. Doubt]).Select(column => column.Name)
            .Concat(["transit_name", "source_name", "_healpix_29"]),
        StringComparer.OrdinalIgnoreCase);

    /// <summary>The column of names that goes with one of identifiers.</summary>
    public static Column NameOf(string id, int width) =>
        new(id[..^"id".Length] + "name", ColumnType.Text)
        {
            Description = $"The name of {id}",
            Ucd = "meta.id",
            MaxLength = width,
        };

    private static Column Id(string name, string description, string ucd) =>
        new(name, ColumnType.Int64) { Description = description, Ucd = ucd };

    private static Column Word(string name, string[] words, string description) =>
        new(name, ColumnType.Word) { Words = words, Description = description, Ucd = "meta.code.class" };

    private static Column Real(string name, string unit, string description, string ucd) =>
        new(name, ColumnType.Float64) { Unit = unit, Description = description, Ucd = ucd };

    private static Column Error(string of, string unit, string ucd) =>
        Real($"{of}_error", unit, $"Standard error of {of}", $"stat.error;{ucd}") with { Type = ColumnType.Float32 };

    private static Column Pure(string name, string description, string ucd) =>
        new(name, ColumnType.Float64) { Description = description, Ucd = ucd, Decimals = 3 };
}
