using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What a round did to a result, and from that, the sources that it may have changed. Groups come as they were solved, with the
/// pieces of fast stars still in them. Each stream is read more than once, and must give new solutions, in one order, each time.
/// </summary>
/// <param name="takenBack">The groups that the round replaced.</param>
/// <param name="given">Those that it solved, in order of place.</param>
/// <param name="starsBefore">The fast stars that stood before the round.</param>
/// <param name="starsAfter">Those that stand now; the same object, if the round has not touched them.</param>
/// <param name="groupsIn">At least the groups, as they are now, that have a detection in some cells of the first level.</param>
internal sealed class RoundOutcome(
    IEnumerable<Solution> takenBack, IEnumerable<Solution> given, Solution starsBefore, Solution starsAfter,
    Func<KeySet, IEnumerable<Solution>> groupsIn)
{
    /// <summary>Far more than any detection lies from its fast star's track.</summary>
    private const double TrackArcsec = 60;

    private readonly HashSet<long> hiddenBefore = TransitsOf(starsBefore), hiddenAfter = TransitsOf(starsAfter);

    /// <summary>The transits that have joined or left a fast star, in groups that the round has not solved.</summary>
    private HashSet<long>? flipped;

    /// <summary>Sources as they were, with their matches. Each solution is disposed when the next is asked for.</summary>
    public IEnumerable<Solution> Before() => Side(takenBack, starsBefore, hiddenBefore, starsAfter);

    /// <summary>Likewise, as they are.</summary>
    public IEnumerable<Solution> After() => Side(Given(), starsAfter, hiddenAfter, starsBefore);

    private static HashSet<long> TransitsOf(Solution stars) => [.. stars.Matches.Span.ToArray().Select(match => match.TransitId)];

    /// <summary>Keeps the sources, and their matches, whose first transit passes a test. The groups no longer fit them.</summary>
    private static IEnumerable<Solution> Only(IEnumerable<Solution> solutions, Func<long, bool>? wanted)
    {
        foreach (var solution in solutions)
        {
            using (solution)
            {
                if (wanted is not null)
                {
                    Keep(solution, wanted);
                }

                yield return solution;
            }
        }
    }

    private static void Keep(Solution solution, Func<long, bool> wanted)
    {
        int match = 0, keptSources = 0, keptMatches = 0;
        foreach (var source in solution.Sources.Span)
        {
            var matches = solution.Matches.Span.Slice(match, source.MatchedTransits);
            match += matches.Length;
            if (wanted(matches[0].TransitId))
            {
                solution.Sources[keptSources++] = source;
                matches.CopyTo(solution.Matches.Span[keptMatches..]);
                keptMatches += matches.Length;
            }
        }

        solution.Sources.Resize(keptSources);
        solution.Matches.Resize(keptMatches);
    }

    private IEnumerable<Solution> Side(IEnumerable<Solution> groups, Solution stars, HashSet<long> hidden, Solution otherStars)
    {
        foreach (var solution in Only(groups, hidden.Count == 0 ? null : transit => !hidden.Contains(transit)))
        {
            yield return solution;
        }

        if (ReferenceEquals(stars, otherStars))
        {
            yield break;
        }

        yield return stars;

        foreach (var unread in flipped is null && !hiddenBefore.SetEquals(hiddenAfter) ? Given() : [])
        {
            unread.Dispose();
        }

        // A piece whose group did not change is a source on the one side that has no fast star to hide it.
        var cells = CellsOf(otherStars, IsShown);
        foreach (var pieces in Only(cells.IsEmpty ? [] : groupsIn(cells), IsShown))
        {
            yield return pieces;
        }

        bool IsShown(long transit) => flipped is not null && flipped.Contains(transit) && !hidden.Contains(transit);
    }

    /// <summary>Where the stars that have any wanted transit can have been seen.</summary>
    private static KeySet CellsOf(Solution stars, Func<long, bool> wanted)
    {
        var cells = new List<long>();
        foreach (var star in stars)
        {
            if (Array.Exists(star.Matches.ToArray(), match => wanted(match.TransitId)))
            {
                Boundary.CellsInReach(star.Sources[0].Source, TrackArcsec, Stages.CellOrder, cells);
            }
        }

        return KeySet.Of(cells.Select(cell => new KeyRange((int)cell, (int)cell)));
    }

    /// <summary>The given groups. The first whole reading of them also finds what is <see cref="flipped"/>.</summary>
    private IEnumerable<Solution> Given()
    {
        var transits = new HashSet<long>(hiddenBefore);
        transits.SymmetricExceptWith(hiddenAfter);
        foreach (var solution in given)
        {
            for (int source = 0, match = 0; transits.Count > 0 && source < solution.Sources.Count; source++)
            {
                var matches = solution.Matches.Span[match..(match += solution.Sources[source].MatchedTransits)];
                if (transits.Contains(matches[0].TransitId))
                {
                    transits.ExceptWith(matches.ToArray().Select(row => row.TransitId));
                }
            }

            yield return solution;
        }

        flipped = transits;
    }
}
