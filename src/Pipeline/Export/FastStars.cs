using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The fast stars of a result, whose pieces are still sources in the stored groups. Two cells may, rarely, claim one piece for
/// different stars; the first cell's then stands.
/// </summary>
internal sealed class FastStars
{
    private readonly HashSet<long> transits = [], outbid = [];

    /// <param name="stored">All that the cells have found. It becomes <see cref="Stars"/>.</param>
    public FastStars(Solution stored)
    {
        foreach (var star in stored)
        {
            long[] own = [.. star.Matches.ToArray().Select(match => match.TransitId)];
            if (transits.Overlaps(own))
            {
                outbid.Add(star.Sources[0].Source.SourceId);
            }
            else
            {
                transits.UnionWith(own);
            }
        }

        Amend(Stars = stored, Stages.Levels);
    }

    /// <summary>Those that stand.</summary>
    public Solution Stars { get; }

    /// <summary>Takes out of a level's solution the sources that do not stand, and any group that is left empty.</summary>
    public void Amend(Solution solution, int level)
    {
        if (transits.Count == 0)
        {
            return;
        }

        int source = 0, match = 0, keptSources = 0, keptMatches = 0;
        foreach (ref var group in solution.Groups.Span)
        {
            for (int end = source + group.Sources; source < end; source++)
            {
                var solved = solution.Sources[source];
                var matches = solution.Matches.Span.Slice(match, solved.MatchedTransits);
                match += matches.Length;
                if (level < Stages.Levels ? transits.Contains(matches[0].TransitId) : outbid.Contains(solved.Source.SourceId))
                {
                    (group.Sources, group.Matches) = (group.Sources - 1, group.Matches - matches.Length);
                    continue;
                }

                solution.Sources[keptSources++] = solved;
                matches.CopyTo(solution.Matches.Span[keptMatches..]);
                keptMatches += matches.Length;
            }
        }

        solution.Sources.Resize(keptSources);
        solution.Matches.Resize(keptMatches);
        solution.Groups.RemoveFrom(0, (in group) => group.Matches + group.Rejected + group.Candidates == 0);
    }
}
