using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Which cluster holds each point of a field, with every cluster's sums. A cluster that was emptied keeps its number.
/// </summary>
internal sealed class Partition(XmSettings settings)
{
    private const int ScanBitCount = 128;

    private Cluster[] clusters = [];
    private Seat[] seats = [];
    private MagnitudeSums[] magnitudes = [], lone = [];

    public Field Field { get; } = new(settings);

    public Work Work { get; } = new(settings.Clustering);

    public Strays Strays { get; } = new(settings.Likelihood);

    /// <summary>The clusters opened so far, empty ones included.</summary>
    public int Count { get; private set; }

    public ref Cluster this[int cluster] => ref clusters[cluster];

    /// <summary>Takes in a group, with every point in no cluster.</summary>
    public void Load(in DetectionGroup group, ReadOnlySpan<int> partners)
    {
        Field.Load(group, partners);
        Work.Begin(group);
        Work.CheckCrowding(Field);
        Clear();
    }

    /// <summary>Leaves every point of the field in no cluster.</summary>
    public void Clear()
    {
        Count = 0;
        Arrays.Reserve(ref lone, Field.BandCount);
        Arrays.Reserve(ref seats, Field.Count).Fill(new() { Cluster = -1 });
    }

    /// <summary>The point's cluster, or −1.</summary>
    public int ClusterOf(int point) => seats[point].Cluster;

    /// <summary>Seen, but in at most half of the scans. Of two clusters that share no scan, one is such.</summary>
    public bool IsMinor(int cluster) => clusters[cluster].Count > 0 && 2 * clusters[cluster].Count <= Field.SoundScans;

    /// <summary>How much of a stray the point is in its cluster.</summary>
    public int GradeOf(int point) => seats[point].Grade;

    /// <summary>How much of a stray it would be from a cluster's track, as last fitted.</summary>
    public int GradeIn(int cluster, int point) => Strays.GradeOf(clusters[cluster].Track.ChiSquared(Field[point]));

    /// <summary>A cluster's points. The current one may be removed along the way.</summary>
    public ClusterPoints PointsOf(int cluster) => new(seats, clusters[cluster].First);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<MagnitudeSums> MagnitudesOf(int cluster) => magnitudes.AsSpan(cluster * Field.BandCount, Field.BandCount);

    /// <summary>Those of a cluster of this point alone; valid until the next call.</summary>
    public ReadOnlySpan<MagnitudeSums> MagnitudesOfPoint(int point)
    {
        var sums = lone.AsSpan(0, Field.BandCount);
        for (int band = 0; band < sums.Length; band++)
        {
            sums[band] = band == Field[point].Band ? MagnitudeSums.Of(Field[point]) : default;
        }

        return sums;
    }

    /// <summary>Adds an empty cluster. References to the others do not outlive this.</summary>
    public int Open()
    {
        Arrays.Reserve(ref clusters, Count + 1);
        Arrays.Reserve(ref magnitudes, (Count + 1) * Field.BandCount);
        clusters[Count] = default;
        Empty(Count);
        return Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int point, int cluster, int grade = 0)
    {
        Account(point, cluster, grade, 1);
        Link(point, cluster, grade);
    }

    /// <summary>Puts every sound point of an empty partition in one cluster, unless two of them share a scan.</summary>
    public bool TryGatherAll(out int cluster)
    {
        cluster = Field.SoundCount == Field.SoundScans ? Open() : -1;
        for (int point = 0; point < Field.Count && cluster >= 0; point++)
        {
            if (Field[point].Role == Role.Sound)
            {
                Add(point, cluster);
            }
        }

        return cluster >= 0;
    }

    public void Remove(int point)
    {
        var seat = seats[point];
        Account(point, seat.Cluster, seat.Grade, -1);
        (seat.Previous < 0 ? ref clusters[seat.Cluster].First : ref seats[seat.Previous].Next) = seat.Next;
        if (seat.Next >= 0)
        {
            seats[seat.Next].Previous = seat.Previous;
        }

        if (clusters[seat.Cluster].Count == 0)
        {
            Empty(seat.Cluster);
        }

        seats[point] = new() { Cluster = -1 };
    }

    /// <summary>Takes a point out of the search. It ends in the cluster in which its partner does.</summary>
    public void Follow(int point, int partner, Role role)
    {
        if (seats[point].Cluster >= 0)
        {
            Remove(point);
        }

        (Field[point].Role, Field[point].Partner) = (role, partner);
    }

    /// <summary>The point's cluster, or that of the point which it follows; −1 if there is none.</summary>
    public int HomeOf(int point)
    {
        while (seats[point].Cluster < 0 && Field[point].Role is Role.Double or Role.Repeat or Role.Blend)
        {
            point = Field[point].Partner;
        }

        return seats[point].Cluster;
    }

    /// <summary>The point that a cluster has in a scan, or −1.</summary>
    public int HolderOf(int cluster, int scan)
    {
        var (start, end) = Field.PointsOf(scan);
        if (Field.ScanCount <= ScanBitCount && (clusters[cluster].ScanBits & (UInt128.One << scan)) == 0)
        {
            return -1;
        }

        Work.Spend(end - start);
        while (start < end && seats[start].Cluster != cluster)
        {
            start++;
        }

        return start < end ? start : -1;
    }

    /// <summary>Empties the smaller cluster into the larger.</summary>
    public (int Kept, int Emptied) Merge(int a, int b)
    {
        var (kept, emptied) = clusters[a].Count >= clusters[b].Count ? (a, b) : (b, a);
        foreach (int point in PointsOf(emptied))
        {
            Add(point, kept, GradeOf(point));
        }

        Empty(emptied);
        return (kept, emptied);
    }

    /// <summary>The epoch condition of Torra et al. (2021), Sect. 5: a source is seen at most once in a scan.</summary>
    /// <remarks>For clusters of sound points.</remarks>
    public bool ShareScan(int a, int b)
    {
        if (Field.ScanCount <= ScanBitCount)
        {
            return (clusters[a].ScanBits & clusters[b].ScanBits) != 0;
        }

        if (Field.SoundCount == Field.SoundScans)
        {
            return false;
        }

        if (clusters[a].Count + clusters[b].Count > Field.ScanCount)
        {
            return true;
        }

        var (larger, smaller) = clusters[a].Count >= clusters[b].Count ? (a, b) : (b, a);
        foreach (int point in PointsOf(smaller))
        {
            var (start, end) = Field.PointsOf(Field[point].Scan);
            Work.Spend(3 * Work.Look + end - start);
            foreach (ref readonly var seat in seats.AsSpan(start..end))
            {
                if (seat.Cluster == larger)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Clears the sums, with whatever rounding left in them.</summary>
    private void Empty(int cluster)
    {
        ref var state = ref clusters[cluster];
        (state.Totals, state.ScanBits, state.First) = (default, 0, -1);
        state.Version++;
        MagnitudesOf(cluster).Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Account(int point, int cluster, int grade, int sign)
    {
        ref readonly var detection = ref Field[point];
        ref var state = ref clusters[cluster];
        state.Totals.Add(detection, Strays, grade, sign);
        state.ScanBits ^= UInt128.One << detection.Scan;
        state.Version++;
        if (detection.Band >= 0)
        {
            magnitudes[cluster * Field.BandCount + detection.Band] += MagnitudeSums.Of(detection, sign);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int point, int cluster, int grade)
    {
        ref int first = ref clusters[cluster].First;
        seats[point] = new() { Cluster = cluster, Next = first, Previous = -1, Grade = grade };
        if (first >= 0)
        {
            seats[first].Previous = point;
        }

        first = point;
    }

    internal struct Seat
    {
        public int Cluster, Next, Previous, Grade;
    }

    internal struct ClusterPoints(Seat[] seats, int next)
    {
        public int Current { get; private set; }

        public readonly ClusterPoints GetEnumerator() => this;

        public bool MoveNext()
        {
            Current = next;
            next = Current < 0 ? -1 : seats[Current].Next;
            return Current >= 0;
        }
    }
}
