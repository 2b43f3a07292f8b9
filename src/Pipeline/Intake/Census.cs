namespace Gaia.Xm.Pipeline;

/// <summary>What a segment's identifiers add up to.</summary>
internal sealed class Census
{
    public long Detections, NewDetections;
    public ulong Digest, NewIdSum;

    /// <summary>The windows in which a row is new, or replaces another.</summary>
    public HashSet<int> Changed { get; } = [];

    /// <summary>The last segment that gave one of the identifiers other values than it has now.</summary>
    public int LastRival { get; set; }

    /// <summary>The least identifier of two different rows in the segment.</summary>
    public long? Clash { get; set; }

    /// <summary>The least identifier that an earlier segment has at another time.</summary>
    public long? Retimed { get; set; }

    public static long? Least(long? a, long? b) => a is null || b < a ? b : a;

    public Census Add(Census other)
    {
        (Detections, NewDetections) = (Detections + other.Detections, NewDetections + other.NewDetections);
        (Digest, NewIdSum) = (Digest + other.Digest, NewIdSum + other.NewIdSum);
        (Clash, Retimed) = (Least(Clash, other.Clash), Least(Retimed, other.Retimed));
        LastRival = Math.Max(LastRival, other.LastRival);
        Changed.UnionWith(other.Changed);
        return this;
    }
}
