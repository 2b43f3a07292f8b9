using static System.FormattableString;

namespace Gaia.Xm.Simulator;

/// <summary>A <see cref="TrustScore"/> as the lines that <c>score</c> prints. A figure that it lacks has none.</summary>
internal static class TrustText
{
    public static string Of(TrustScore score) => string.Concat(
    [
        Sources(score.Sources),
        score.FastStars is { } fast ? FastStars(fast) : "",
        score.Motion is { } motion ? Fit("motion", motion) : "",
        score.Parallax is { } parallax ? Fit("parallax", parallax) : "",
        score.Probability is { } probability ? Probability(probability) : "",
        score.Reliability is { } reliability ? Reliability(reliability) : "",
        score.Blends is { } blends ? Blends(blends) : "",
    ]);

    private static string Sources(SourceScore score) =>
        Line("False sources of one detection", $"{score.FalseOfOneDetection:N0} ", $"among {score.Count:N0} sources")
        + Line("False sources of several", $"{score.FalseOfSeveral:N0} ", $"no star has over half of their detections");

    private static string FastStars(FastStarScore score) =>
        Line("False fast stars", $"{score.False:N0} ", $"of {score.Published:N0} over {FastStarScore.FastMasPerYear} mas a year")
        + Line("  over five errors", $"{score.FalseOverFiveErrors:N0} ", $"of those {score.False:N0}")
        + (score.Unjudged > 0 ? Line("  not judged", $"{score.Unjudged:N0} ", $"no catalogue gives their true motion") : "")
        + Share("Fast stars that came out whole", score.Whole, "that truly are so fast");

    private static string Fit(string name, FitScore score) =>
        (score.Slope is null ? "" : Line($"Fitted over true {name}", $"{score.Slope:0.000} ", $"+/- {score.SlopeError:0.000}"))
        + Line(
            $"Width of the {name} pulls", $"{score.PullWidth:0.000} ",
            $"of (fitted - true) / error; robustly {score.RobustPullWidth:0.000}, over {score.Values:N0} values");

    private static string Probability(ProbabilityScore score) => string.Concat(
    [
        Share("Wrong matches doubted", score.WrongDoubted, "have a probability under 0.9"),
        score.Doubted is { } doubted ? Bin("Doubted matches that are right", doubted) : "",
        "Matches that are right, by probability\n",
        .. score.Bins.Select(bin => Bin(Invariant($"  {bin.From} to {bin.To}"), bin)),
    ]);

    private static string Reliability(ReliabilityScore score) =>
        Share("Reliable sources that are real", score.ReliableReal, "with a reliability of 0.9 or more")
        + Share("Real sources that are reliable", score.RealReliable, "with five detections or more");

    private static string Blends(BlendScore score) =>
        Share("Blends flagged", score.Flagged, "matches") + Share("Others flagged as blended", score.OthersFlagged, "matches");

    private static string Bin(string label, ProbabilityBin bin) =>
        Line(label, $"{100 * bin.RightShare:0.00}%", $"of {bin.Matches:N0}, which claim {100 * bin.MeanClaimed:0.00}%");

    private static string Share(string label, Fraction part, string remark) =>
        part.Share is null ? "" : Line(label, $"{100 * part.Share:0.00}%", $"of {part.Of:N0} {remark}");

    private static string Line(string label, FormattableString figure, FormattableString remark) =>
        $"{label,-36}{Invariant(figure),8}  {Invariant(remark)}\n";
}
