using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Gaia.Xm.Simulator;

/// <summary>How the detections of one kind fared.</summary>
internal sealed record KindScore(string Kind, bool IsSpurious)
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
internal sealed record Scorecard(
    int Stars, int WholeStars, FriendsScore? Friends, IReadOnlyList<KindScore> Kinds, long Missing, long Unknown,
    TrustScore Trust)
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    public long Detections => Kinds.Sum(kind => kind.Detections);

    public double WholeShare => (double)WholeStars / Stars;

    public double OwnIdentifierShare => ShareOf(spurious: false, kind => kind.OnOwnStar);

    public double RealLostShare => ShareOf(spurious: false, kind => kind.Rejected);

    public double SpuriousRejectedShare => ShareOf(spurious: true, kind => kind.Rejected);

    public double DoublesFlaggedShare =>
        Kinds.FirstOrDefault(kind => kind.Kind == "double") is { } doubles
            ? (double)doubles.LowPriority / doubles.Detections
            : double.NaN;

    public string ToText()
    {
        var text = new StringBuilder().Append(Plain, $"{Detections:N0} detections of {Stars:N0} stars\n\n");
        Line("Stars that came out whole", WholeShare, "one source, with all of the star's detections and no other star's");
        if (Friends is { } friends)
        {
            string sample = friends.Stars < Stars ? string.Create(Plain, $", on a sample of {friends.Stars:N0} stars") : "";
            Line("  by friends-of-friends", friends.WholeShare,
                string.Create(Plain, $"the usual method, at its best radius of {friends.RadiusArcsec} arcsec{sample}"));
        }

        // A run with no catalogue names every source anew.
        double onOwnStar = OwnIdentifierShare > 0 ? OwnIdentifierShare : double.NaN;
        Line("Transits on their star's identifier", onOwnStar, "as the truth names it");
        Line("Real detections lost", RealLostShare, "rejected, though they were of a star");
        Line("Double detections flagged", DoublesFlaggedShare, "the second of two detections of one star in one scan");
        Line("Spurious detections rejected", SpuriousRejectedShare, "of all kinds");
        foreach (var kind in Kinds.Where(kind => kind.IsSpurious))
        {
            Line($"  {kind.Kind}", kind.RejectedShare, string.Create(Plain, $"of {kind.Detections:N0}"));
        }

        if (Missing + Unknown > 0)
        {
            text.Append(Plain, $"\nThe result lacks {Missing:N0} detections of the truth, which count as rejected, ")
                .Append(Plain, $"and has {Unknown:N0} others.\n");
        }

        return text.Append('\n').Append(TrustText.Of(Trust)).ToString();

        void Line(string label, double share, string remark) =>
            text.Append(double.IsNaN(share) ? "" : string.Create(Plain, $"{label,-36}{100 * share,7:0.00}%  {remark}\n"));
    }

    public string ToJson() => JsonSerializer.Serialize(
        new
        {
            Detections,
            Stars,
            WholeStars,
            WholeShare = OrNull(WholeShare),
            FriendsOfFriends = Friends,
            OwnIdentifierShare = OrNull(OwnIdentifierShare),
            RealLostShare = OrNull(RealLostShare),
            DoublesFlaggedShare = OrNull(DoublesFlaggedShare),
            SpuriousRejectedShare = OrNull(SpuriousRejectedShare),
            Kinds,
            Missing,
            Unknown,
            Trust.Sources,
            Trust.FastStars,
            Trust.Motion,
            Trust.Parallax,
            Trust.Probability,
            Trust.Reliability,
            Trust.Blends,
        },
        Json.Options);

    private static double? OrNull(double share) => double.IsNaN(share) ? null : share;

    private double ShareOf(bool spurious, Func<KindScore, long> count) =>
        (double)Kinds.Where(kind => kind.IsSpurious == spurious).Sum(count)
        / Kinds.Where(kind => kind.IsSpurious == spurious).Sum(kind => kind.Detections);

    /// <summary>A class of its own, so that the serialiser loads only when it is used.</summary>
    private static class Json
    {
        public static readonly JsonSerializerOptions Options =
            new() { WriteIndented = true, PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };
    }
}
