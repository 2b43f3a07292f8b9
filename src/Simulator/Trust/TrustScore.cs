namespace Gaia.Xm.Simulator;

/// <summary>How far what a result publishes can be believed. A part is null where the tables cannot give it.</summary>
public sealed record TrustScore(
    SourceScore Sources, FastStarScore? FastStars, FitScore? Motion, FitScore? Parallax,
    ProbabilityScore? Probability, ReliabilityScore? Reliability, BlendScore? Blends);

/// <summary>So many of so many. A share of nothing is null.</summary>
public readonly record struct Fraction(long Count, long Of)
{
    public double? Share => Of > 0 ? (double)Count / Of : null;

    public Fraction Add(bool counts) => new(Count + (counts ? 1 : 0), Of + 1);
}

/// <summary>A source is false unless one star has more than half of its detections.</summary>
/// <param name="Count">The sources that have a detection.</param>
public sealed record SourceScore(long Count, long FalseOfOneDetection, long FalseOfSeveral);

/// <param name="Published">Sources with a motion over <see cref="FastMasPerYear"/>.</param>
/// <param name="False">Those of them that are false, or whose star has under half of the published motion.</param>
/// <param name="FalseOverFiveErrors">Those of the false whose motion is also over five of its errors.</param>
/// <param name="Unjudged">Those of the published whose star has no true motion to compare.</param>
/// <param name="Whole">Of the detected stars that truly are so fast, those that came out whole.</param>
public sealed record FastStarScore(long Published, long False, long FalseOverFiveErrors, long Unjudged, Fraction Whole)
{
    public const double FastMasPerYear = 600;
}

/// <summary>Fitted values against true ones. A pull is (fitted − true) / error.</summary>
/// <param name="Values">A motion counts as two.</param>
/// <param name="Slope">Through the origin, weighted by the errors; null where every true value is 0.</param>
/// <param name="SlopeError">From the scatter about that line, so it holds even if the stated errors do not.</param>
/// <param name="PullWidth">The standard deviation.</param>
/// <param name="RobustPullWidth">1.4826 times the median absolute deviation.</param>
public sealed record FitScore(
    int Values, double? Slope, double? SlopeError, double PullMean, double PullWidth, double RobustPullWidth);

/// <param name="Bins">Those that hold a match, in rising order.</param>
/// <param name="Doubted">All matches under <see cref="Sure"/>; null if there are none.</param>
/// <param name="WrongDoubted">Of the wrong matches, those under <see cref="Sure"/>.</param>
public sealed record ProbabilityScore(IReadOnlyList<ProbabilityBin> Bins, ProbabilityBin? Doubted, Fraction WrongDoubted)
{
    /// <summary>Chances are compared in single precision, so that 0.9 falls on the same side in text and in binary.</summary>
    public const float Sure = 0.9f;
}

/// <summary>The matches with a probability of at least <paramref name="From"/>, and under <paramref name="To"/> or 1.</summary>
public sealed record ProbabilityBin(float From, float To, long Matches, double MeanClaimed, double RightShare);

/// <param name="ReliableReal">Of the sources with a reliability of 0.9 or more, the real ones.</param>
/// <param name="RealReliable">Of the real sources with five detections or more, those that reach 0.9.</param>
public sealed record ReliabilityScore(Fraction ReliableReal, Fraction RealReliable);

/// <summary>The matches marked <c>blended</c>, among the true blends and among the rest.</summary>
public sealed record BlendScore(Fraction Flagged, Fraction OthersFlagged);
