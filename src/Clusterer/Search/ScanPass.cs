using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// For each scan in turn, takes detections out of their clusters and hands them back one to one, for the largest total
/// evidence. Only those with a choice are touched. A subclass says which detections take part, and what else each may be.
/// </summary>
internal abstract class ScanPass(Partition partition, Evidence evidence, XmSettings settings)
{
    /// <summary>
    /// A cluster is a choice if it fits within so many errors, in quadrature, of the point's own. No gain is left there.
    /// </summary>
    private const double ChoiceSigmas = 6.5;

    private readonly ClusterGrid tracks = new(partition, evidence);
    private readonly Assignment assignment = new(partition.Work, settings.Clustering.Candidates);
    private readonly List<(int Point, int Cluster)> rows = [];
    private readonly List<int> choices = [];

    /// <summary>While a scan is handed back, the point that each cluster has in it, plus one; otherwise 0.</summary>
    private int[] holders = [];

    protected Partition Partition => partition;

    protected Evidence Evidence => evidence;

    protected Field Field => partition.Field;

    /// <summary>Whether a point may take a cluster from the point that holds it in that scan.</summary>
    protected virtual bool Displaces => true;

    /// <summary>Gives the number of points that changed cluster.</summary>
    public int Run()
    {
        tracks.Build();
        int moved = 0;
        for (int scan = 0; scan < Field.ScanCount; scan++)
        {
            var (start, end) = Field.PointsOf(scan);
            rows.Clear();
            for (int point = start; point < end; point++)
            {
                if (TakesPart(point) && IsRestless(point))
                {
                    rows.Add((point, partition.ClusterOf(point)));
                }
            }

            moved += rows.Count > 0 ? HandBack(start, end) : 0;
        }

        return moved;
    }

    protected abstract bool TakesPart(int point);

    /// <summary>The log evidence of the point if no cluster takes it. A sound one then stands alone.</summary>
    protected abstract double Otherwise(int point);

    /// <summary>The log evidence that a cluster gains from the point, and as what grade of stray.</summary>
    protected virtual (double Evidence, int Grade) Joining(int point, int cluster)
    {
        double plain = evidence.OfJoining(cluster, point, grade: 0);
        int grade = partition.GradeIn(cluster, point);
        if (grade == 0 || !ClusterRejection.MayStray(Field[point]))
        {
            return (plain, 0);
        }

        double stray = evidence.OfJoining(cluster, point, grade);
        return stray > plain ? (stray, grade) : (plain, 0);
    }

    private bool IsRestless(int point) =>
        FindChoices(point, partition.ClusterOf(point)) > partition.Strays.ChiSquared || choices.Count > 0;

    /// <summary>Lists the other clusters that the point might join, and gives its χ² in its own.</summary>
    private double FindChoices(int point, int own)
    {
        ref readonly var detection = ref Field[point];
        double misfit = own < 0 ? 0 : partition[own].Track.ChiSquared(detection), limit = misfit + ChoiceSigmas * ChoiceSigmas;
        choices.Clear();
        foreach (int cluster in tracks.Crossing(detection.Within(Math.Sqrt(limit))))
        {
            ref readonly var other = ref partition[cluster];
            if (cluster != own && other.Count > 0 && other.MayHold(detection, limit))
            {
                choices.Add(cluster);
            }
        }

        return misfit;
    }

    private int HandBack(int start, int end)
    {
        Arrays.Reserve(ref holders, partition.Count);
        foreach (var (point, cluster) in rows)
        {
            if (cluster >= 0)
            {
                partition.Remove(point);
            }
        }

        MarkHolders(start, end, held: true);
        assignment.Clear();
        for (int row = 0; row < rows.Count; row++)
        {
            MakeOffers(rows[row].Point, rows[row].Cluster);
        }

        MarkHolders(start, end, held: false);
        assignment.Solve();
        int moved = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            var (point, former) = rows[row];
            var (cluster, grade) = assignment.ResultOf(row);
            if (cluster < 0 && Field[point].Role == Role.Sound)
            {
                cluster = partition[former].Count == 0 ? former : partition.Open();
            }

            if (cluster >= 0)
            {
                partition.Add(point, cluster, grade);
            }

            moved += cluster != former ? 1 : 0;
        }

        return moved;
    }

    private void MakeOffers(int point, int own)
    {
        FindChoices(point, own);
        if (own >= 0)
        {
            choices.Add(own);
        }

        double otherwise = Otherwise(point);
        assignment.AddRow();
        foreach (int cluster in choices)
        {
            if (holders[cluster] - 1 is var holder and >= 0)
            {
                if (!Displaces)
                {
                    continue;
                }

                rows.Add((holder, cluster));
                holders[cluster] = 0;
                partition.Remove(holder);
            }

            if (partition[cluster].Count > 0)
            {
                var (joining, grade) = Joining(point, cluster);
                assignment.Add(cluster, joining - otherwise, grade);
            }
        }
    }

    private void MarkHolders(int start, int end, bool held)
    {
        for (int point = start; point < end; point++)
        {
            if (partition.ClusterOf(point) is var cluster and >= 0)
            {
                holders[cluster] = held ? point + 1 : 0;
            }
        }
    }
}
