using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Where a survey's files keep each value.</summary>
/// <param name="Profile">The built-in profile underneath, such as gaia. Empty if each file's columns decide.</param>
/// <param name="Columns">
/// NAME to its header, and NAME.unit to its unit. Either may start with "catalogue." to hold for the catalogue alone.
/// </param>
public sealed record InputLayout(string Profile, IReadOnlyDictionary<string, string> Columns)
{
    public const string UnitSuffix = ".unit", CataloguePrefix = "catalogue.";

    public static IReadOnlyList<string> DetectionNames { get; } =
    [
        "transit_id", "time", "mjd", "jd", "ra", "dec", "mag", "scan_angle",
        "al_error", "ac_error", "ra_error", "dec_error", "band",
        "usable_windows", "attitude_error", "sm_saturated", "af_mag", "window_al", "mag_error", "forced", "transit_name",
    ];

    public static IReadOnlyList<string> CatalogueNames { get; } =
    [
        "source_id", "ra", "dec", "ref_epoch", "pmra", "pmdec", "parallax", "phot_g_mean_mag",
        "ra_error", "dec_error", "pmra_error", "pmdec_error", "parallax_error", "solution", "generation", "source_name",
    ];

    /// <summary>Those of a file of detections, under the profile that was given or else the one that its columns show.</summary>
    internal Headers HeadersOf(TableFile table) =>
        new(table, Profile.Length > 0 ? Profile : SurveyColumns.ProfileOf(new(table, "generic", Columns)), Columns);

    /// <exception cref="InputException">No value has that name.</exception>
    public static void CheckColumnName(string name)
    {
        string bare = name.Trim().ToLowerInvariant();
        bare = bare.EndsWith(UnitSuffix, StringComparison.Ordinal) ? bare[..^UnitSuffix.Length] : bare;
        string[] known = [.. DetectionNames.Union(CatalogueNames)];
        if (!known.Contains(bare) && !CatalogueNames.Any(own => bare == CataloguePrefix + own))
        {
            throw new InputException(
                $"'{name}' is not a column that gaia-xm reads.{Spelling.Suggest(bare, known)} In NAME=HEADER, HEADER is the "
                + $"file's own heading, and NAME is one of: {string.Join(", ", known)}.");
        }
    }
}
