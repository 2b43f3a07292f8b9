namespace Gaia.Xm.Core;

/// <summary>Which detections of a group are one star. Its maker reuses it for the next group.</summary>
public sealed class Clustering
{
    /// <summary>One for each detection of the group, in the group's order.</summary>
    public List<Membership> Members { get; } = [];

    /// <summary>Each cluster's fit, with no identifier yet, in the order of the clusters' earliest detections.</summary>
    public List<Source> Fits { get; } = [];

    /// <summary>One for each of <see cref="Fits"/>.</summary>
    public List<FitQuality> Qualities { get; } = [];

    /// <summary>One for each of <see cref="Members"/>.</summary>
    public List<Doubt> Doubts { get; } = [];
}

/// <summary>What became of one detection.</summary>
/// <param name="Cluster">Its index in <see cref="Clustering.Fits"/>, or −1 if it is rejected.</param>
/// <param name="LowPriority">It is the fainter of a double detection, and entered no fit.</param>
public readonly record struct Membership(int Cluster, bool LowPriority = false, RejectReason Reason = RejectReason.None)
{
    public static Membership Rejected(RejectReason reason) => new(-1, false, reason);
}

/// <summary>How sure a detection's membership is.</summary>
/// <param name="Probability">The chance that it is its cluster's.</param>
/// <param name="Blended">It is better explained as two neighbours at once, and entered no fit.</param>
public readonly record struct Doubt(float Probability, bool Blended = false);
