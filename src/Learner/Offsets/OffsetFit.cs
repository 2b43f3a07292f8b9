using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>
/// Fits the landmarks' tracks and the exposures' offsets in turn. What all the stars of a field do together cannot be told from
/// offsets, so the steady part of the offsets, a place, a motion and a plain parallax, is left to the stars.
/// </summary>
internal static class OffsetFit
{
    private const int Rounds = 3, FewestStars = 3, FewestExposures = 3;

    /// <summary>How much the stars of a field move among themselves.</summary>
    private const double RelativeMotionArcsec = 0.03;

    /// <summary>If the offsets alone would make a faster common motion than this, it must be plain to be believed.</summary>
    private const double HarmlessMotionArcsec = 0.1;

    /// <summary>A sighting with this χ² has half its weight.</summary>
    private const double HalfWeightChiSquared = 10;

    private const double OutlierSigmas = 4, PlainSigmas = 4.5;

    /// <summary>The exposures that have enough stars in common with others.</summary>
    public static IEnumerable<(int Exposure, Measured Offset)> Solve(Landmarks landmarks, TangentPlane plane, Observer observer)
    {
        var exposures = landmarks.Exposures.ConvertAll(
            exposure => new Exposure { Years = (exposure.Time - landmarks.Exposures[0].Time) / MissionTime.DaysPerYear, East = exposure.East, North = exposure.North });
        if (exposures.Count < FewestExposures || landmarks.Count < FewestStars)
        {
            yield break;
        }

        var sightings = landmarks.Sightings;
        double[] weights = [.. sightings.Select(sighting => 1 / (sighting.Probe.Error * sighting.Probe.Error))];
        var stars = new Line[landmarks.Count];
        for (int round = 0; round < Rounds; round++)
        {
            Refine(CollectionsMarshal.AsSpan(sightings), weights, stars, exposures);
        }

        foreach (var field in Fields(sightings, stars.Length, exposures).Where(field => field.Count >= FewestExposures))
        {
            LeaveCommonMotion(field.ConvertAll(index => exposures[index]));
            LeaveCommonParallax(field.ConvertAll(index => (exposures[index], plane.Project(observer.PositionAu(landmarks.Exposures[index].Time) * Angles.RadiansPerArcsec))));
            foreach (int index in field)
            {
                yield return (index, new(exposures[index].East, exposures[index].North, exposures[index].Variance));
            }
        }
    }

    private static void Refine(ReadOnlySpan<Sighting> sightings, double[] weights, Line[] stars, List<Exposure> exposures)
    {
        Array.Clear(stars);
        for (int i = 0; i < sightings.Length; i++)
        {
            var ((star, _, probe), exposure) = (sightings[i], exposures[sightings[i].Exposure]);
            stars[star].Add(exposure.Years, probe.X - exposure.East, probe.Y - exposure.North, weights[i]);
        }

        for (int start = 0, end = 0; start < sightings.Length; start = end)
        {
            var exposure = exposures[sightings[start].Exposure];
            double east = 0, north = 0, sum = 0, misfit = 0, information = 0;
            for (exposure.Stars = 0; end < sightings.Length && sightings[end].Exposure == sightings[start].Exposure; end++)
            {
                var (star, _, probe) = sightings[end];
                if (stars[star].Count > 1)
                {
                    var (x, y) = stars[star].At(exposure.Years, 1 / (RelativeMotionArcsec * RelativeMotionArcsec));
                    double dx = probe.X - exposure.East - x, dy = probe.Y - exposure.North - y;
                    double chiSquared = (dx * dx + dy * dy) / (probe.Error * probe.Error), others = 1 - 1.0 / stars[star].Count;
                    double weight = weights[end] = 1 / (probe.Error * probe.Error * (1 + chiSquared / HalfWeightChiSquared));
                    (east, north, sum, information) = (east + weight * dx, north + weight * dy, sum + weight, information + weight * others);
                    (misfit, exposure.Stars) = (misfit + Math.Min(chiSquared / others, 4 * HalfWeightChiSquared), exposure.Stars + 1);
                }
            }

            if (exposure.Stars >= FewestStars)
            {
                (exposure.East, exposure.North) = (exposure.East + east / sum, exposure.North + north / sum);
                exposure.Variance = Math.Max(1, misfit / (2 * exposure.Stars - 2)) / information;
            }
        }
    }

    /// <summary>The sets of exposures that stars tie together. Each has a frame of its own.</summary>
    private static IEnumerable<List<int>> Fields(List<Sighting> sightings, int starCount, List<Exposure> exposures)
    {
        int[] parent = [.. Enumerable.Range(0, exposures.Count)], first = new int[starCount];
        Array.Fill(first, -1);
        foreach (var (star, exposure, _) in sightings)
        {
            if (exposures[exposure].Stars >= FewestStars)
            {
                first[star] = first[star] < 0 ? exposure : first[star];
                parent[Root(exposure)] = Root(first[star]);
            }
        }

        return Enumerable.Range(0, exposures.Count).GroupBy(Root).Select(field => field.ToList());

        int Root(int exposure)
        {
            while (parent[exposure] != exposure)
            {
                exposure = parent[exposure] = parent[parent[exposure]];
            }

            return exposure;
        }
    }

    private static void LeaveCommonMotion(List<Exposure> field)
    {
        // Medians first, which a badly shifted exposure cannot pull; then least squares on the rest.
        var few = field.Where((_, index) => index % (field.Count / 32 + 1) == 0).ToList();
        var pairs = few.SelectMany(a => few.Where(b => b.Years > a.Years).Select(b => (A: a, B: b, Years: b.Years - a.Years))).ToList();
        double u = pairs.Median(pair => (pair.B.East - pair.A.East) / pair.Years), v = pairs.Median(pair => (pair.B.North - pair.A.North) / pair.Years);
        var (still, moving) = (Inliers(field, 0, 0), Inliers(field, u, v));
        var (inliers, spread) = moving.Spread < still.Spread / 2 && field.Count > FewestExposures ? moving : still;
        var line = default(Line);
        inliers.ForEach(exposure => line.Add(exposure.Years, exposure.East, exposure.North, 1 / (exposure.Variance + spread * spread)));
        var ((x0, y0), (x1, y1)) = (line.At(0, 1e-9), line.At(1, 1e-9));
        double speed = Math.Sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0));
        double error = 1 / Math.Sqrt(line.Leverage);
        bool believed = error < HarmlessMotionArcsec || speed > PlainSigmas * error;
        foreach (var exposure in field)
        {
            var (x, y) = line.At(exposure.Years, believed ? 1e-9 : double.PositiveInfinity);
            (exposure.East, exposure.North) = (exposure.East - x, exposure.North - y);
        }
    }

    /// <summary>The exposures that lie near the median once a motion is taken off, and their scatter in each coordinate.</summary>
    private static (List<Exposure> Inliers, double Spread) Inliers(List<Exposure> field, double u, double v)
    {
        double x = field.Median(exposure => exposure.East - u * exposure.Years), y = field.Median(exposure => exposure.North - v * exposure.Years);
        double variance = field.Median(Squared) / 1.386;
        return (field.FindAll(exposure => Squared(exposure) <= OutlierSigmas * OutlierSigmas * (variance + exposure.Variance)), Math.Sqrt(variance));

        double Squared(Exposure exposure) =>
            (exposure.East - u * exposure.Years - x, exposure.North - v * exposure.Years - y) is var (dx, dy) ? dx * dx + dy * dy : 0;
    }

    private static void LeaveCommonParallax(List<(Exposure Exposure, (double X, double Y) Observer)> field)
    {
        var line = default(Line);
        field.ForEach(each => line.Add(each.Exposure.Years, each.Observer.X, each.Observer.Y, 1));
        var factors = field.ConvertAll(each => line.At(each.Exposure.Years, 1e-9) is var (x, y) ? (X: x - each.Observer.X, Y: y - each.Observer.Y) : default);
        double product = 0, leverage = 0, squares = 0;
        foreach (var ((exposure, _), factor) in field.Zip(factors))
        {
            (product, leverage) = (product + exposure.East * factor.X + exposure.North * factor.Y, leverage + factor.X * factor.X + factor.Y * factor.Y);
            squares += exposure.East * exposure.East + exposure.North * exposure.North;
        }

        double parallax = product / leverage, explained = parallax * product;
        if (field.Count > 2 * FewestExposures && parallax > 0 && explained * (2 * field.Count - 5) > PlainSigmas * PlainSigmas * (squares - explained))
        {
            foreach (var ((exposure, _), factor) in field.Zip(factors))
            {
                (exposure.East, exposure.North) = (exposure.East - parallax * factor.X, exposure.North - parallax * factor.Y);
            }
        }
    }

    private sealed class Exposure
    {
        public double Years, East, North, Variance;
        public int Stars;
    }

    /// <summary>The weighted sums for a straight track.</summary>
    private struct Line
    {
        public int Count;
        private double w, t, tt, x, y, tx, ty;

        /// <summary>The inverse of the variance of its motion.</summary>
        public readonly double Leverage => Math.Max(0, tt - t * t / w);

        public void Add(double years, double east, double north, double weight)
        {
            (Count, w, t, tt) = (Count + 1, w + weight, t + weight * years, tt + weight * years * years);
            (x, y, tx, ty) = (x + weight * east, y + weight * north, tx + weight * years * east, ty + weight * years * north);
        }

        /// <param name="stiffness">The inverse of the prior variance of the motion.</param>
        public readonly (double X, double Y) At(double years, double stiffness)
        {
            double along = (years - t / w) / (Leverage + stiffness);
            return (x / w + along * (tx - t * x / w), y / w + along * (ty - t * y / w));
        }
    }
}
