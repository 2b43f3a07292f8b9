namespace Gaia.Xm.Report;

/// <summary>What the page of a score shows. The report knows nothing of the simulator, which works these out.</summary>
/// <param name="Fits">Those that the tables can give.</param>
/// <param name="Calibration">Empty where the result has no probabilities.</param>
public sealed record Judgement(
    string Result, string Truth, long Detections, Proportion WholeStars, Proportion FalseSources, long FalseOfOneDetection,
    JudgedFastStars? FastStars, IReadOnlyList<JudgedFit> Fits, IReadOnlyList<JudgedBin> Calibration,
    Proportion WrongDoubted, Proportion ReliableReal, Proportion RealReliable);

/// <summary>So many of so many.</summary>
public readonly record struct Proportion(long Count, long Of);

public sealed record JudgedFastStars(
    double OverMasPerYear, Proportion False, long FalseOverFiveErrors, long Unjudged, Proportion Whole);

/// <param name="Slope">Of fitted on true; null where every true value is 0.</param>
public sealed record JudgedFit(
    string Name, int Values, double? Slope, double? SlopeError, double PullMean, double PullWidth, double RobustPullWidth);

/// <summary>The matches whose probabilities lie in a range: what they claim on average, and the share that is right.</summary>
public sealed record JudgedBin(float From, float To, long Matches, double Claimed, double Right);
