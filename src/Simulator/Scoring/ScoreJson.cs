using System.Text.Json;

namespace Gaia.Xm.Simulator;

/// <summary>What <c>score --json</c> prints.</summary>
public static class ScoreJson
{
    private static readonly JsonSerializerOptions Options =
        new() { WriteIndented = true, PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static string ToJson(this Scorecard card) => JsonSerializer.Serialize(
        new
        {
            card.Detections,
            card.Stars,
            card.WholeStars,
            WholeShare = OrNull(card.WholeShare),
            FriendsOfFriends = card.Friends,
            OwnIdentifierShare = OrNull(card.OwnIdentifierShare),
            RealLostShare = OrNull(card.RealLostShare),
            DoublesFlaggedShare = OrNull(card.DoublesFlaggedShare),
            SpuriousRejectedShare = OrNull(card.SpuriousRejectedShare),
            card.Kinds,
            card.Missing,
            card.Unknown,
            card.Trust.Sources,
            card.Trust.FastStars,
            card.Trust.Motion,
            card.Trust.Parallax,
            card.Trust.Probability,
            card.Trust.Reliability,
            card.Trust.Blends,
        },
        Options);

    private static double? OrNull(double share) => double.IsNaN(share) ? null : share;
}
