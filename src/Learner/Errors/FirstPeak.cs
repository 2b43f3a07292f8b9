using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>
/// The scale of a survey's errors, before anything is matched. Counted for each step of log radius, a detection's neighbours in
/// other scans rise to a peak at twice the error, which is its own star; then they fall, until other stars make them rise again.
/// </summary>
internal static class FirstPeak
{
    private const int Anchors = 600, Window = 768, FewestPairs = 20;

    /// <summary>Each step doubles the squared distance, from that of 0.03 mas to that of 1000″.</summary>
    private const int Steps = 50, LeastExponent = -30;

    /// <summary>No survey's errors are larger.</summary>
    private const double MostArcsec = 20;

    /// <param name="rows">Sorted so that those near each other on the sky are mostly near in the list.</param>
    /// <returns>NaN if there is no peak.</returns>
    public static double ErrorMas(ReadOnlySpan<(Vector3D Direction, int Scan)> rows)
    {
        Span<double> others = stackalloc double[Steps + 2], same = stackalloc double[Steps + 2];
        int anchors = 0, copied = 0;
        for (int i = 0; i < rows.Length; i += rows.Length / Anchors + 1, anchors++)
        {
            bool copy = false;
            foreach (var (direction, scan) in rows[Math.Max(0, i - Window)..Math.Min(rows.Length, i + Window)])
            {
                double squared =
                    (direction - rows[i].Direction).LengthSquared * (Angles.ArcsecPerRadian * Angles.ArcsecPerRadian);
                int step = (int)(BitConverter.DoubleToInt64Bits(squared) >> 52) - 1023 - LeastExponent;
                copy |= step < 0 && scan != rows[i].Scan;
                if ((uint)step < Steps)
                {
                    (scan == rows[i].Scan ? same : others)[step + 1]++;
                }
            }

            copied += copy ? 1 : 0;
        }

        // Where the errors differ widely and stars are close, the peak is only a shoulder. Counts for each step of radius still
        // show it.
        foreach (bool byRadius in (ReadOnlySpan<bool>)[false, true])
        {
            int peak = Peak(others, anchors, byRadius);
            double arcsec = Math.Sqrt(Math.ScaleB(Math.Sqrt(2), peak - 1 + LeastExponent)) / (byRadius ? Math.Sqrt(2) : 2);

            // With no repeats the first peak is the size of the field; and a star's copied positions leave only its neighbours to
            // count.
            bool isField = Sum(same[..(peak + 2)]) > anchors / 2.0 && Sum(others[..(peak + 2)]) > Sum(others) / 3;
            if (peak >= 0 && arcsec <= MostArcsec && !isField && !(2 * copied > anchors && arcsec > 0.5))
            {
                return 1000 * arcsec;
            }
        }

        return double.NaN;
    }

    private static int Peak(ReadOnlySpan<double> counts, int anchors, bool byRadius)
    {
        (int Step, double Height, double Pairs) top = (-1, 0, 0);
        for (int step = 1; step <= Steps; step++)
        {
            double pairs = counts[step - 1] + 2 * counts[step] + counts[step + 1];
            double height = byRadius ? pairs / Math.Sqrt(Math.ScaleB(1, step)) : pairs;

            // A few stray pairs, or a shoulder of the best measured stars, is no peak: it must hold a fair share of the anchors.
            top = height > top.Height && pairs >= Math.Max(2 * FewestPairs, 0.2 * anchors) ? (step, height, pairs) : top;
            if (height < top.Height * (0.8 - 3 / Math.Sqrt(top.Pairs)))
            {
                return top.Step;
            }
        }

        return -1;
    }

    private static double Sum(ReadOnlySpan<double> counts)
    {
        double sum = 0;
        foreach (double count in counts)
        {
            sum += count;
        }

        return sum;
    }
}
