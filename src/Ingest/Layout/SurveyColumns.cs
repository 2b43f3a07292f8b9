using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The built-in surveys' own names for our columns.</summary>
internal static class SurveyColumns
{
    /// <summary>The identifier of a ZTF alert, which later alerts repeat in their history with rounded values.</summary>
    public const string AlertId = "candid";

    /// <summary>A ZTF alert's filter, as 1, 2 or 3.</summary>
    public const string AlertFilter = "fid";

    private static readonly (string Profile, string Name, string Header, string? Unit)[] Known =
    [
        ("ztf", "transit_id", AlertId, null),
        ("ztf", "mag", "magpsf", null),
        ("ztf", "mag_error", "sigmapsf", null),
        ("ztf", "mag_error", "magerr", null),
        ("ztf", "band", "filtercode", null),
        ("ztf", "band", AlertFilter, null),
        ("rubin", "transit_id", "diaSourceId", null),
        ("rubin", "mag", "psfFlux", null),
        ("rubin", "ra_error", "raErr", "deg"),
        ("rubin", "dec_error", "decErr", "deg"),
        ("neowise", "mag", "w1mpro", null),
        ("neowise", "mag", "w1mpro_ep", null),
        ("neowise", "mag_error", "w1sigmpro", null),
        ("neowise", "mag_error", "w1sigmpro_ep", null),
        ("neowise", "ra_error", "sigra", "arcsec"),
        ("neowise", "dec_error", "sigdec", "arcsec"),
    ];

    public static IEnumerable<string> HeadersOf(string profile, string name) =>
        Known.Where(column => column.Profile == profile && column.Name == name).Select(column => column.Header);

    /// <summary>A survey's unit for a column that declares none. Other surveys use Rubin's names, in other units.</summary>
    public static string? UnitOf(string profile, string header) => Known.FirstOrDefault(
        column => ColumnNames.Same(column.Header, header) && (column.Profile != "rubin" || profile == "rubin")).Unit;

    public static string ProfileOf(Headers headers)
    {
        bool ztf = (Has("filtercode") && (Has("oid") || Has("expid") || Has("catflags") || !Has("band")))
            || (Has("magpsf") && Has(AlertFilter));
        return ztf ? "ztf"
            : Has("diaSourceId") && Has("midpointMjdTai") ? "rubin"
            : Has("w1mpro") || Has("w1mpro_ep") || (Has("sigra") && Has("sigdec")) ? "neowise"
            : headers.Has("scan_angle") || (headers.Has("transit_id") && !headers.Times.Any()) ? "gaia"
            : "generic";

        bool Has(string header) => headers.HasHeader(header);
    }
}
