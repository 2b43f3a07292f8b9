using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Finds the nearest clusters that share no scan with a given one: a k-d tree of the centres. A merged cluster stays in its
/// leaf, whose box grows to hold it, and the tree is built afresh whenever half of its clusters are gone.
/// </summary>
internal sealed class NearestClusters(Partition partition, ClusteringSettings settings)
{
    private const int LeafSize = 12;

    /// <summary>A search gives up after looking at so many clusters for each one wanted.</summary>
    private const int Patience = 32;

    private readonly int[] nearest = new int[settings.Candidates];
    private readonly double[] squaredDistances = new double[settings.Candidates];
    private ClusterCentre[] items = [];
    private double[] keys = [];
    private int[] slotOf = [];
    private PlaneBox[] boxes = [];
    private int count, gone, found, looks;
    private double squaredReach;
    private ClusterCentre origin;

    /// <summary>Takes in the clusters that pass a test; the empty ones never do.</summary>
    public void Build(Func<int, bool>? wanted = null)
    {
        Arrays.Reserve(ref items, partition.Count);
        Arrays.Reserve(ref slotOf, partition.Count);
        count = 0;
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition[cluster].Count > 0 && (wanted is null || wanted(cluster)))
            {
                items[count++] = CentreOf(cluster);
            }
        }

        Arrange();
    }

    /// <summary>Nearest first; valid until the next search. The cluster need not be in the tree.</summary>
    public ReadOnlySpan<int> To(int cluster)
    {
        (origin, found, looks, squaredReach) = (CentreOf(cluster), 0, 0, settings.ReachArcsec * settings.ReachArcsec);
        if (count > 0 && partition[cluster].Count < partition.Field.SoundScans)
        {
            Search(1, 0, count);
        }

        partition.Work.Spend(Work.Look * looks);
        return nearest.AsSpan(0, found);
    }

    /// <summary>Merges two clusters of the tree, and gives the number of their union.</summary>
    public int Merge(int a, int b)
    {
        var (kept, emptied) = partition.Merge(a, b);
        int slot = slotOf[kept];
        var item = items[slot] = CentreOf(kept);
        items[slotOf[emptied]].Cluster = -1;
        if (2 * ++gone > count && count > LeafSize)
        {
            Arrange();
            return kept;
        }

        for (int node = 1, start = 0, end = count; end - start > LeafSize;)
        {
            int middle = (start + end) / 2;
            (node, start, end) = slot < middle ? (2 * node, start, middle) : (2 * node + 1, middle, end);
            boxes[node] = boxes[node].Including(item.X, item.Y);
        }

        return kept;
    }

    private ClusterCentre CentreOf(int cluster)
    {
        var (x, y) = partition[cluster].Totals.Sums.Centre;
        return new(x, y, cluster);
    }

    private void Arrange()
    {
        int live = 0;
        foreach (var item in items.AsSpan(0, count))
        {
            items[live] = item;
            live += item.Cluster >= 0 ? 1 : 0;
        }

        (count, gone) = (live, 0);
        if (count > LeafSize)
        {
            Arrays.Reserve(ref keys, count);
            Arrays.Reserve(ref boxes, 4 * (count / LeafSize + 1));
            Split(1, 0, count);
        }

        for (int slot = 0; slot < count; slot++)
        {
            slotOf[items[slot].Cluster] = slot;
        }
    }

    private void Split(int node, int start, int end)
    {
        var part = items.AsSpan(start..end);
        var box = PlaneBox.Around(part[0].X, part[0].Y);
        foreach (var item in part)
        {
            box = box.Including(item.X, item.Y);
        }

        boxes[node] = box;
        if (part.Length > LeafSize)
        {
            bool wide = box.MaxX - box.MinX > box.MaxY - box.MinY;
            for (int i = 0; i < part.Length; i++)
            {
                keys[i] = wide ? part[i].X : part[i].Y;
            }

            partition.Work.Spend(5L * Work.Look * part.Length);
            keys.AsSpan(0, part.Length).Sort(part);
            Split(2 * node, start, (start + end) / 2);
            Split(2 * node + 1, (start + end) / 2, end);
        }
    }

    private void Search(int node, int start, int end)
    {
        if (end - start <= LeafSize)
        {
            looks += end - start;
            foreach (ref readonly var item in items.AsSpan(start..end))
            {
                Consider(item);
            }

            return;
        }

        int middle = (start + end) / 2;
        var near = (Distance: SquaredDistanceTo(2 * node), Node: 2 * node, Start: start, End: middle);
        var far = (Distance: SquaredDistanceTo(2 * node + 1), Node: 2 * node + 1, Start: middle, End: end);
        (near, far) = near.Distance <= far.Distance ? (near, far) : (far, near);
        if (near.Distance < squaredReach)
        {
            Search(near.Node, near.Start, near.End);
        }

        if (far.Distance < squaredReach && looks < Patience * nearest.Length)
        {
            Search(far.Node, far.Start, far.End);
        }
    }

    private double SquaredDistanceTo(int node) => boxes[node].SquaredDistanceTo(origin.X, origin.Y);

    private void Consider(in ClusterCentre item)
    {
        double dx = item.X - origin.X, dy = item.Y - origin.Y, squared = dx * dx + dy * dy;
        if (squared >= squaredReach || item.Cluster < 0 || item.Cluster == origin.Cluster
            || partition.ShareScan(origin.Cluster, item.Cluster))
        {
            return;
        }

        int place = found < nearest.Length ? found++ : found - 1;
        for (; place > 0 && squaredDistances[place - 1] > squared; place--)
        {
            (nearest[place], squaredDistances[place]) = (nearest[place - 1], squaredDistances[place - 1]);
        }

        (nearest[place], squaredDistances[place]) = (item.Cluster, squared);
        squaredReach = found == nearest.Length ? squaredDistances[^1] : squaredReach;
    }

    private record struct ClusterCentre(double X, double Y, int Cluster);
}
