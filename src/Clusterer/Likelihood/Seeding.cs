using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// A first partition in one pass, with no motion: scan by scan, detections go one to one to the neighbouring clusters, and
/// the rest start their own. It gets an ordinary star whole, and leaves a mover in a few pieces.
/// </summary>
internal sealed class Seeding(Partition partition, XmSettings settings)
{
    /// <summary>The most that a magnitude counts against a neighbour, as a χ²: the star may vary.</summary>
    private const double MostMagnitudeMisfit = 12;

    private readonly double sigmas = settings.Likelihood.NeighbourSigmas, magScatter = settings.Likelihood.MagScatters[1];
    private readonly BoxGrid seeds = new();
    private readonly LogTables logs = new();
    private readonly Assignment assignment = new(partition.Work, settings.Clustering.Candidates);

    public void Run()
    {
        var field = partition.Field;
        seeds.Reset(ClusterGrid.CellSigmas * field.MeanError, field.SoundCount / 4);
        for (int scan = 0; scan < field.ScanCount; scan++)
        {
            var (start, end) = field.PointsOf(scan);
            assignment.Clear();
            for (int point = start; point < end; point++)
            {
                assignment.AddRow();
                if (field[point].Role == Role.Sound)
                {
                    MakeOffers(field[point]);
                }
            }

            assignment.Solve();
            for (int point = start; point < end; point++)
            {
                if (field[point].Role == Role.Sound)
                {
                    int cluster = assignment.ResultOf(point - start).Column;
                    partition.Add(point, cluster >= 0 ? cluster : Open(field[point]));
                }
            }
        }
    }

    /// <summary>The χ² of a point from a cluster's mean position, with the errors of both.</summary>
    private static double Misfit(in Point point, in NormalEquations sums)
    {
        var (x, y) = sums.Centre;
        double dx = point.X - x, dy = point.Y - y, ax = point.Wxx * dx + point.Wxy * dy, ay = point.Wxy * dx + point.Wyy * dy;
        double xx = point.Wxx + sums.W[0], xy = point.Wxy + sums.W[1], yy = point.Wyy + sums.W[2];
        return ax * dx + ay * dy - (yy * ax * ax - 2 * xy * ax * ay + xx * ay * ay) / (xx * yy - xy * xy);
    }

    private int Open(in Point first)
    {
        // The box allows for the mean to settle away from the first detection.
        int cluster = partition.Open();
        seeds.Add(cluster, first.Within(sigmas / 2));
        return cluster;
    }

    private void MakeOffers(in Point point)
    {
        var near = seeds.Overlapping(point.Within(sigmas));
        partition.Work.Spend(2 * seeds.Examined + 2 * Work.Look * near.Length);
        foreach (int cluster in near)
        {
            double misfit = Misfit(point, partition[cluster].Totals.Sums);
            if (misfit < sigmas * sigmas)
            {
                // A cluster draws in proportion to its size, or one begun by an outlier would take half of the star.
                double slack = sigmas * sigmas - misfit + MostMagnitudeMisfit - MagnitudeMisfit(point, cluster);
                assignment.Add(cluster, slack / 2 + logs.Log(partition[cluster].Count));
            }
        }
    }

    private double MagnitudeMisfit(in Point point, int cluster)
    {
        if (point.Band < 0 || partition.MagnitudesOf(cluster)[point.Band] is not { Count: > 0 } sums)
        {
            return 0;
        }

        double gap = point.Mag * (double)sums.Count - sums.Sum;
        return double.MinNative(gap * gap / (magScatter * magScatter * sums.Count * (sums.Count + 1)), MostMagnitudeMisfit);
    }
}
