using Gaia.Xm.Core;
using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Clusterer;

/// <summary>The clustering of Torra et al. (2021), Sects. 5.1 and 5.2.</summary>
internal sealed class Edr3Model : IClusterModel
{
    private readonly Partition partition;
    private readonly Edr3Settings settings;
    private readonly WardModel ward;
    private readonly NearestClusters nearest;
    private readonly NeighbourChain chain;
    private readonly Reassembly reassembly;

    public Edr3Model(Partition partition, XmSettings settings)
    {
        (this.partition, this.settings) = (partition, settings.Edr3);
        ward = new(partition, settings.Edr3);
        nearest = new(partition, settings.Clustering);
        chain = new(partition, ward, nearest);
        reassembly = new(partition, ward, nearest, settings.Edr3);
    }

    public void Run()
    {
        if (TryQuietStar())
        {
            return;
        }

        if (partition.Field.SoundCount > settings.MaxDetections)
        {
            throw partition.Work.Refusal(Limit.Edr3Size, $"is over the limit edr3.max_detections = {settings.MaxDetections}");
        }

        for (int point = 0; point < partition.Field.Count; point++)
        {
            if (partition.Field[point].Role == Role.Sound)
            {
                ward.Open(point);
            }
        }

        nearest.Build();
        chain.Run(0);
        MergeVariableStars();
        int firstRemaining = partition.Count;
        reassembly.Run();
        if (partition.Count > firstRemaining)
        {
            nearest.Build(cluster => cluster >= firstRemaining);
            chain.Run(firstRemaining);
            nearest.Build();
            MergeVariableStars();
        }
    }

    /// <summary>Sect. 5.2: clusters with very close centres and no common scan are one star, whatever their magnitudes.</summary>
    private void MergeVariableStars()
    {
        for (int start = 0; start < partition.Count; start++)
        {
            int cluster = start;
            while (partition[cluster].Count > 0 && nearest.To(cluster) is [var other, ..]
                && ward.CentreDistance(cluster, other) <= settings.VariableRadiusArcsec)
            {
                ward.Unite(cluster, other);
                cluster = nearest.Merge(cluster, other);
            }
        }
    }

    /// <summary>
    /// If there is one detection a scan, each within the least σlim of the centre, then no subset is over the limit, and the
    /// chain could only end in one cluster.
    /// </summary>
    private bool TryQuietStar()
    {
        if (!partition.TryGatherAll(out int star))
        {
            return false;
        }

        var (x, y) = partition[star].Totals.Sums.Centre;
        foreach (int index in partition.PointsOf(star))
        {
            ref readonly var point = ref partition.Field[index];
            double mag = point.Band < 0 ? 0 : (point.Mag - partition.MagnitudesOf(star)[point.Band].Mean) * settings.ArcsecPerMag;
            if (Squared(point.X - x, point.Y - y) + mag * mag >= ward.LeastLimit)
            {
                partition.Clear();
                return false;
            }
        }

        return true;
    }
}
