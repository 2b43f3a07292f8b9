using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// For <c>--keep-unmatched</c>. A catalogue source that lies near a star is in that star's group, and is deleted there. But if no
/// source of the result is within the link radius of it, it lost to nobody: it was not seen, and is carried over like one in no
/// group.
/// </summary>
internal static class UnseenSources
{
    /// <summary>
    /// The solution's sources, each group's followed by those that persist in this way; and what is left of its lineage.
    /// </summary>
    public static Solution In(Solution solution, XmSettings settings, int generation)
    {
        var sorted = new Solution();
        foreach (var group in solution)
        {
            int candidate = 0;
            sorted.Sources.Add(group.Sources);
            foreach (var row in group.Lineage)
            {
                // Both are in the order of the identifiers.
                while (group.Candidates[candidate].SourceId != row.OldSourceId)
                {
                    candidate++;
                }

                if (row.Fate == Fate.Deleted
                    && !IsAnyNear(group.Candidates[candidate], group.Sources, settings.Resolver.LinkRadiusArcsec))
                {
                    sorted.Sources.Add(Carried(group.Candidates[candidate], generation));
                }
                else
                {
                    sorted.Lineage.Add(row);
                }
            }
        }

        return sorted;
    }

    public static SolvedSource Carried(in Source source, int generation) =>
        new() { Source = source with { Generation = (short)generation }, Quality = FitQuality.Unknown };

    private static bool IsAnyNear(in Source source, ReadOnlySpan<SolvedSource> result, double arcsec)
    {
        var track = new Track(CatalogueErrors.Weighed(source));
        foreach (ref readonly var solved in result)
        {
            var place = track.MeanAt(MissionTime.FromJulianYear(solved.Source.RefEpoch));
            if (place.ArcsecTo(Vector3D.FromRaDec(solved.Source.Ra, solved.Source.Dec)) < arcsec)
            {
                return true;
            }
        }

        return false;
    }
}
