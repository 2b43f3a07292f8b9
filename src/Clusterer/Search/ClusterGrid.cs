using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Finds the clusters whose tracks pass near a place at some time in the group's span.</summary>
internal sealed class ClusterGrid(Partition partition, Evidence evidence)
{
    /// <summary>The side of a grid cell, in mean errors: most searches then touch one or two cells.</summary>
    public const double CellSigmas = 24;

    private readonly BoxGrid grid = new();

    public void Build()
    {
        grid.Reset(CellSigmas * partition.Field.MeanError, partition.Count);
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition[cluster].Count > 0)
            {
                evidence.Of(cluster);
                grid.Add(cluster, partition[cluster].Track.Sweep(partition.Field.HalfYears));
            }
        }
    }

    /// <summary>Valid until the next search. A cluster may have been emptied since the index was built.</summary>
    public ReadOnlySpan<int> Crossing(in PlaneBox box)
    {
        var found = grid.Overlapping(box);
        partition.Work.Spend(2 * grid.Examined + Work.Look * found.Length);
        return found;
    }
}
