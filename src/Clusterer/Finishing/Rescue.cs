using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// A spike turns with the scan angle, while a star stays where it is. A suspect joins a cluster that was seen at another scan
/// angle and lacks its scan, if that cluster predicts its position and magnitude better than chance would.
/// </summary>
internal sealed class Rescue(Partition partition, Evidence evidence, XmSettings settings)
    : ScanPass(partition, evidence, settings)
{
    private const int MostRounds = 3;

    private readonly RejectionSettings rule = settings.Rejection;
    private readonly double logDensity = PortableMath.Log(settings.Rejection.SpuriousDensity);

    protected override bool Displaces => false;

    public void RescueAll()
    {
        // Each round sharpens the fits for the next, which matters to a star with few sound detections.
        int rounds = 0;
        while (Run() > 0 && ++rounds < MostRounds)
        {
        }

        for (int point = 0; point < Field.Count; point++)
        {
            if (TakesPart(point) && Partition.ClusterOf(point) is var cluster and >= 0
                && Partition[cluster].Count < rule.RescueMinDetections)
            {
                Partition.Remove(point);
            }
        }
    }

    protected override bool TakesPart(int point) => Field[point].Role == Role.Suspect;

    protected override double Otherwise(int point) => logDensity - Field[point].LogPeakDensity;

    protected override (double Evidence, int Grade) Joining(int point, int cluster)
    {
        if (!IsSeenAtAnotherAngle(cluster, Field[point].ScanAngle))
        {
            return (double.NegativeInfinity, 0);
        }

        // Attendance says nothing here: the star was absent from the other scans because it was suspect in them too.
        Totals before = Partition[cluster].Totals, after = before;
        after.Add(Field[point], Partition.Strays);
        var (joining, grade) = base.Joining(point, cluster);
        return (joining - Evidence.Abundance.Of(after, after.Count) + Evidence.Abundance.Of(before, before.Count), grade);
    }

    private bool IsSeenAtAnotherAngle(int cluster, float scanAngle)
    {
        foreach (int point in Partition.PointsOf(cluster))
        {
            Partition.Work.Spend(Work.Look);
            if (Field[point].Role != Role.Suspect && rule.AreApart(Field[point].ScanAngle, scanAngle))
            {
                return true;
            }
        }

        return false;
    }
}
