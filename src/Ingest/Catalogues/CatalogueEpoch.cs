using System.Text.RegularExpressions;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>When a catalogue's positions hold.</summary>
/// <param name="Column">The number of <c>ref_epoch</c> in the batches, or −1.</param>
/// <param name="Year">For a row that gives none.</param>
internal sealed partial record CatalogueEpoch(int Column, double Year)
{
    private const double Gaia = 2016;

    public static CatalogueEpoch Of(ColumnFinder columns)
    {
        var (headers, ra) = (columns.Headers, columns.Headers["ra"]);
        double? described = SkyFrame.Year(Described().Match(ra.Description ?? "").Groups["year"].Value);
        bool j2000 = ra.Name.Contains("2000", StringComparison.Ordinal);

        // VizieR lists Gaia's positions moved to 2000 beside the epoch of those that it has not moved.
        int column = j2000 && described is not null && !headers.IsNamed("ref_epoch") ? -1 : columns.JulianYear("ref_epoch");
        double? declared = described ?? ra.Frame?.Epoch;
        double year = declared ?? (j2000 && column < 0 && !headers.IsNamed("ra") ? 2000 : Gaia);
        if (column < 0 && declared is null && j2000 && headers.Has("pmra"))
        {
            columns.Table.Warnings.Add(
                $"{columns.Table.Path} does not say at which epoch {ra.Name} holds, and {year:F1} is assumed. If that is wrong, "
                + "add a column ref_epoch.");
        }

        return column >= 0 || IsPossible(year)
            ? new(column, IsPossible(year) ? year : Gaia)
            : throw new InputException($"{columns.Table.Path} declares the epoch {year}, which is not a year from 1850 to 2100.");
    }

    public static bool IsPossible(double year) =>
        MissionTime.FromJulianYear(year) is >= MissionTime.Earliest and <= MissionTime.Latest;

    /// <summary>Such as "at Ep=2015.5" and "Epoch=J2000.000".</summary>
    [GeneratedRegex(@"\bEp(och)?\s*[=:]?\s*[JB]?(?<year>[12][0-9]{3}(\.[0-9]+)?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Described();
}
