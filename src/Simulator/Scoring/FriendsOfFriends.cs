using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>
/// The usual method, as a yardstick: link every two detections within a radius, and call each connected set a source.
/// It has a search of its own, so that it shares no fault with the engine that it measures.
/// </summary>
internal sealed class FriendsOfFriends
{
    /// <summary>Radii between these are tried on any sky, and the others only where its scatter calls for them.</summary>
    private const double UsualLeastArcsec = 0.1, UsualMostArcsec = 10;

    private static readonly double[] RadiiArcsec =
    [
        0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.08,
        0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1, 1.5, 2, 3, 4, 5, 7, 10,
        12, 15, 20, 25, 30, 40, 50, 70, 100,
    ];

    private readonly Vector3D[] directions;
    private readonly int[] parents;

    private FriendsOfFriends(Vector3D[] directions) =>
        (this.directions, parents) = (directions, [.. Enumerable.Range(0, directions.Length)]);

    public static FriendsScore Best(SimulatedSky sky) => Best(
        [.. sky.Detections.Select(detection => detection.Direction)], [.. sky.Truths.Select(truth => truth.SourceId)], _ => true);

    /// <summary>The share of whole stars at the radius that suits this sky best.</summary>
    /// <param name="stars">Each detection's star, or 0 if it is spurious.</param>
    /// <param name="counts">Whether a star is scored.</param>
    public static FriendsScore Best(Vector3D[] directions, long[] stars, Func<long, bool> counts)
    {
        var friends = new FriendsOfFriends(directions);
        int[][] members =
            [.. Enumerable.Range(0, stars.Length).Where(i => stars[i] != 0).GroupBy(i => stars[i])
                .Select(star => star.ToArray())];
        int[][] scored = [.. members.Where(star => counts(stars[star[0]]))];
        var (best, bestRadius) = (-1, 0.0);
        foreach (double radius in RadiiFor(members, directions))
        {
            friends.Link(radius * Angles.RadiansPerArcsec);
            var starsInSet = new int[stars.Length];
            foreach (int set in members.SelectMany(star => star.Select(friends.SetOf).Distinct()))
            {
                starsInSet[set]++;
            }

            int[][] pure = [.. scored.Where(star => star.All(i => starsInSet[friends.SetOf(i)] == 1))];
            int whole = pure.Count(star => star.All(i => friends.SetOf(i) == friends.SetOf(star[0])));
            (best, bestRadius) = whole > best ? (whole, radius) : (best, bestRadius);
            if (pure.Length <= best)
            {
                break; // A larger radius can only mix more stars.
            }
        }

        return new((double)best / scored.Length, bestRadius, scored.Length);
    }

    /// <summary>The radii from the median distance between two detections of a star, up to thirty times that.</summary>
    private static IEnumerable<double> RadiiFor(int[][] members, Vector3D[] directions)
    {
        double[] steps =
            [.. members.Where(star => star.Length > 1).Select(star => directions[star[0]].ArcsecTo(directions[star[1]])).Order()];
        double median = steps.Length > 0 ? steps[steps.Length / 2] : UsualLeastArcsec;
        return RadiiArcsec.Where(
            radius => radius >= Math.Min(UsualLeastArcsec, median) && radius <= Math.Max(UsualMostArcsec, 30 * median));
    }

    /// <summary>Sweeps along x within strips of z, each against itself and the next.</summary>
    private void Link(double radius)
    {
        // Narrower strips would be so many that the keys kept too few digits of x.
        double strip = Math.Max(radius, UsualLeastArcsec * Angles.RadiansPerArcsec);
        var keys = Array.ConvertAll(directions, direction => 4 * Math.Floor(direction.Z / strip) + direction.X);
        int[] order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);

        // The keys have lost digits to the strips, so the sweep reaches a little further than the radius.
        double reach = radius + 1e-8;
        for (int i = 0, above = 0; i < keys.Length; i++)
        {
            while (above < keys.Length && keys[above] < keys[i] + 4 - reach)
            {
                above++;
            }

            LinkRun(i, i + 1, keys[i] + reach);
            LinkRun(i, above, keys[i] + 4 + reach);
        }

        void LinkRun(int i, int from, double lastKey)
        {
            for (int j = from; j < keys.Length && keys[j] <= lastKey; j++)
            {
                int a = order[i], b = order[j];
                if (parents[a] != parents[b] && (directions[a] - directions[b]).LengthSquared <= radius * radius)
                {
                    (a, b) = (SetOf(a), SetOf(b));
                    parents[Math.Max(a, b)] = Math.Min(a, b);
                }
            }
        }
    }

    private int SetOf(int i)
    {
        while (parents[i] != i)
        {
            parents[i] = parents[parents[i]];
            i = parents[i];
        }

        return i;
    }
}

/// <param name="Stars">How many stars were scored.</param>
public sealed record FriendsScore(double WholeShare, double RadiusArcsec, int Stars);
