using System.Runtime.CompilerServices;

namespace Gaia.Xm.Clusterer;

/// <summary>All that the astrometry and the attendance need of some detections.</summary>
internal struct Totals
{
    public NormalEquations Sums;

    public int Count, Strays, Grades;

    /// <summary>The sums of the numbers of their scans, and of the squares.</summary>
    public double Scans, ScanSquares;

    public readonly double MeanScan => Scans / Count;

    public readonly double ScanVariance => Math.Max(ScanSquares / Count - MeanScan * MeanScan, 0);

    /// <summary>The length of a run of scans that is as spread out as theirs.</summary>
    public readonly int ScanRun => (int)(Math.Sqrt(12 * ScanVariance + 1) + 0.5);

    /// <param name="grade">As in <see cref="Clusterer.Strays"/>.</param>
    /// <param name="sign">−1 takes the point out again.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Point point, Strays tail, int grade = 0, int sign = 1)
    {
        Sums.Add(point, sign * tail.WeightOf(grade));
        (Count, Strays, Grades) = (Count + sign, Strays + (grade > 0 ? sign : 0), Grades + sign * grade);
        (Scans, ScanSquares) = (Scans + sign * point.Scan, ScanSquares + (double)sign * point.Scan * point.Scan);
    }

    public void Add(in Totals other)
    {
        Sums.Add(other.Sums);
        (Count, Strays, Grades) = (Count + other.Count, Strays + other.Strays, Grades + other.Grades);
        (Scans, ScanSquares) = (Scans + other.Scans, ScanSquares + other.ScanSquares);
    }
}
