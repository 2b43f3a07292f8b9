using System.Globalization;
using System.Text;

namespace Gaia.Xm.Simulator;

/// <summary>What <c>score</c> prints.</summary>
public static class ScoreText
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    public static string ToText(this Scorecard card)
    {
        var text = new StringBuilder().Append(Plain, $"{card.Detections:N0} detections of {card.Stars:N0} stars\n\n");
        Line("Stars that came out whole", card.WholeShare, "one source, with all of the star's detections and no other star's");
        if (card.Friends is { } friends)
        {
            string sample = friends.Stars < card.Stars ? string.Create(Plain, $", on a sample of {friends.Stars:N0} stars") : "";
            Line("  by friends-of-friends", friends.WholeShare,
                string.Create(Plain, $"the usual method, at its best radius of {friends.RadiusArcsec} arcsec{sample}"));
        }

        // A run with no catalogue names every source anew.
        double onOwnStar = card.OwnIdentifierShare > 0 ? card.OwnIdentifierShare : double.NaN;
        Line("Transits on their star's identifier", onOwnStar, "as the truth names it");
        Line("Real detections lost", card.RealLostShare, "rejected, though they were of a star");
        Line("Double detections flagged", card.DoublesFlaggedShare, "the second of two detections of one star in one scan");
        Line("Spurious detections rejected", card.SpuriousRejectedShare, "of all kinds");
        foreach (var kind in card.Kinds.Where(kind => kind.IsSpurious))
        {
            Line($"  {kind.Kind}", kind.RejectedShare, string.Create(Plain, $"of {kind.Detections:N0}"));
        }

        if (card.Missing + card.Unknown > 0)
        {
            text.Append(Plain, $"\nThe result lacks {card.Missing:N0} detections of the truth, which count as rejected, ")
                .Append(Plain, $"and has {card.Unknown:N0} others.\n");
        }

        return text.Append('\n').Append(TrustText.Of(card.Trust)).ToString();

        void Line(string label, double share, string remark) =>
            text.Append(double.IsNaN(share) ? "" : string.Create(Plain, $"{label,-36}{100 * share,7:0.00}%  {remark}\n"));
    }
}
