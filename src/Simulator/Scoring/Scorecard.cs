namespace Gaia.Xm.Simulator;

/// <summary>How the detections of one kind fared.</summary>
public sealed record KindScore(string Kind, bool IsSpurious)
{
    public long Detections { get; set; }

    /// <summary>For whatever reason. A detection that the result lacks counts too.</summary>
    public long Rejected { get; set; }

    public long LowPriority { get; set; }

    /// <summary>Matched to a source with their own star's identifier.</summary>
    public long OnOwnStar { get; set; }

    public double RejectedShare => (double)Rejected / Detections;
}

/// <summary>A result, judged against the truth. A share of nothing is NaN.</summary>
/// <param name="Friends">Null where the detections' positions are not at hand.</param>
/// <param name="Missing">Detections of the truth that are in neither <c>matches</c> nor <c>rejected</c>.</param>
/// <param name="Unknown">Rows of the result that the truth does not have.</param>
public sealed record Scorecard(
    int Stars, int WholeStars, FriendsScore? Friends, IReadOnlyList<KindScore> Kinds, long Missing, long Unknown,
    TrustScore Trust)
{
    public long Detections => Kinds.Sum(kind => kind.Detections);

    public double WholeShare => (double)WholeStars / Stars;

    public double OwnIdentifierShare => ShareOf(spurious: false, kind => kind.OnOwnStar);

    public double RealLostShare => ShareOf(spurious: false, kind => kind.Rejected);

    public double SpuriousRejectedShare => ShareOf(spurious: true, kind => kind.Rejected);

    public double DoublesFlaggedShare =>
        Kinds.FirstOrDefault(kind => kind.Kind == "double") is { } doubles
            ? (double)doubles.LowPriority / doubles.Detections
            : double.NaN;

    private double ShareOf(bool spurious, Func<KindScore, long> count) =>
        (double)Kinds.Where(kind => kind.IsSpurious == spurious).Sum(count)
        / Kinds.Where(kind => kind.IsSpurious == spurious).Sum(kind => kind.Detections);
}
