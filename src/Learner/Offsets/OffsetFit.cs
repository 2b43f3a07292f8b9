using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>An exposure's offset while it is being fitted, in arcseconds.</summary>
internal sealed class FittedExposure
{
    /// <summary>From the cell's first exposure.</summary>
    public double Years;

    public double East, North, Variance;

    /// <summary>The landmarks that it shares with other exposures.</summary>
    public int Stars;
}

/// <summary>Fits the landmarks' tracks and the exposures' offsets in turn.</summary>
internal static class OffsetFit
{
    public const int FewestExposures = 3;

    private const int Rounds = 3, FewestStars = 3;

    /// <summary>How much the stars of a field move among themselves.</summary>
    private const double RelativeMotionArcsec = 0.03;

    /// <summary>A match with this χ² has half its weight.</summary>
    private const double HalfWeightChiSquared = 10;

    /// <summary>The exposures that have enough stars in common with others.</summary>
    public static IEnumerable<(int Exposure, MeasuredOffset Offset)> Solve(
        Landmarks landmarks, TangentPlane plane, Observer observer)
    {
        var exposures = landmarks.Exposures.ConvertAll(exposure => new FittedExposure
        {
            Years = (exposure.Time - landmarks.Exposures[0].Time) / MissionTime.DaysPerYear,
            East = exposure.East,
            North = exposure.North,
        });
        if (exposures.Count < FewestExposures || landmarks.Count < FewestStars)
        {
            yield break;
        }

        var matches = landmarks.Matches;
        double[] weights = [.. matches.Select(match => 1 / (match.Probe.Error * match.Probe.Error))];
        var stars = new LineSums[landmarks.Count];
        for (int round = 0; round < Rounds; round++)
        {
            Refine(CollectionsMarshal.AsSpan(matches), weights, stars, exposures);
        }

        foreach (var field in Fields(matches, stars.Length, exposures).Where(field => field.Count >= FewestExposures))
        {
            var members = field.ConvertAll(index => exposures[index]);
            CommonMotion.LeaveMotion(members);
            CommonMotion.LeaveParallax(members, field.ConvertAll(index =>
                plane.Project(observer.PositionAu(landmarks.Exposures[index].Time) * Angles.RadiansPerArcsec)));
            foreach (int index in field)
            {
                yield return (index, new(exposures[index].East, exposures[index].North, exposures[index].Variance));
            }
        }
    }

    private static void Refine(
        ReadOnlySpan<LandmarkMatch> matches, double[] weights, LineSums[] stars, List<FittedExposure> exposures)
    {
        Array.Clear(stars);
        for (int i = 0; i < matches.Length; i++)
        {
            var ((star, _, probe), exposure) = (matches[i], exposures[matches[i].Exposure]);
            stars[star].Add(exposure.Years, probe.X - exposure.East, probe.Y - exposure.North, weights[i]);
        }

        for (int start = 0, end = 0; start < matches.Length; start = end)
        {
            var exposure = exposures[matches[start].Exposure];
            double east = 0, north = 0, sum = 0, misfit = 0, information = 0;
            for (exposure.Stars = 0; end < matches.Length && matches[end].Exposure == matches[start].Exposure; end++)
            {
                var (star, _, probe) = matches[end];
                if (stars[star].Count > 1)
                {
                    var (x, y) = stars[star].At(exposure.Years, 1 / (RelativeMotionArcsec * RelativeMotionArcsec));
                    double dx = probe.X - exposure.East - x, dy = probe.Y - exposure.North - y;
                    double chiSquared = (dx * dx + dy * dy) / (probe.Error * probe.Error), others = 1 - 1.0 / stars[star].Count;
                    double weight = weights[end] = 1 / (probe.Error * probe.Error * (1 + chiSquared / HalfWeightChiSquared));
                    (east, north, sum) = (east + weight * dx, north + weight * dy, sum + weight);
                    information += weight * others;
                    misfit += Math.Min(chiSquared / others, 4 * HalfWeightChiSquared);
                    exposure.Stars++;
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
    private static List<List<int>> Fields(List<LandmarkMatch> matches, int starCount, List<FittedExposure> exposures)
    {
        using var fields = new DisjointSets();
        fields.Reset(exposures.Count);
        int[] first = new int[starCount];
        Array.Fill(first, -1);
        foreach (var (star, exposure, _) in matches)
        {
            if (exposures[exposure].Stars >= FewestStars)
            {
                first[star] = first[star] < 0 ? exposure : first[star];
                fields.Join(exposure, first[star]);
            }
        }

        return [.. Enumerable.Range(0, exposures.Count).GroupBy(fields.Root).Select(field => field.ToList())];
    }
}
