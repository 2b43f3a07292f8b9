namespace Gaia.Xm.Simulator;

/// <summary>A row of <c>matches</c>, with its truth.</summary>
/// <param name="Star">0 for a spurious detection.</param>
/// <param name="Probability">NaN where the result gives none.</param>
/// <param name="Blended">What the result says; null where it says nothing.</param>
internal readonly record struct KnownMatch(long Source, long Star, float Probability, bool? Blended, bool IsBlend);

/// <summary>Judges a result's sources, one at a time.</summary>
internal sealed class TrustTally(WholeStars stars, Dictionary<long, Motion> trueMotions)
{
    private const int WellSeenDetections = 5;
    private const double SignificantErrors = 5;

    private readonly FitTally motion = new(), parallax = new();
    private readonly ProbabilityTally probability = new();
    private long sources, falseOfOne, falseOfSeveral, fast, falseFast, falseSignificant, unjudgedFast;
    private Fraction reliableReal, realReliable, blendsFlagged, othersFlagged;
    private bool hasSources, hasReliability;

    /// <param name="matches">All of one source's, in the order of their stars.</param>
    public void Add(ReadOnlySpan<KnownMatch> matches, PublishedSource? published)
    {
        var (star, held) = LeadingStar(matches);
        bool real = 2 * held > matches.Length;
        sources++;
        falseOfOne += !real && matches.Length == 1 ? 1 : 0;
        falseOfSeveral += !real && matches.Length > 1 ? 1 : 0;
        foreach (var match in matches)
        {
            AddBlend(match);
            if (matches.Length > 1)
            {
                probability.Add(match.Probability, right: star != 0 && match.Star == star);
            }
        }

        if (published is { } source)
        {
            hasSources = true;
            var truth = trueMotions.GetValueOrDefault(star, Motion.Unknown);
            AddReliability(source.Reliability, real, matches.Length);
            AddFast(source, real, truth);
            if (source.IsFit && real && stars.IsWhole(star))
            {
                motion.Add(source.Motion.PmRa, source.Error.PmRa, truth.PmRa);
                motion.Add(source.Motion.PmDec, source.Error.PmDec, truth.PmDec);
                parallax.Add(source.Motion.Parallax, source.Error.Parallax, truth.Parallax);
            }
        }
    }

    public TrustScore Score()
    {
        var wholeFast = trueMotions
            .Where(star => star.Value.MasPerYear > FastStarScore.FastMasPerYear && stars.DetectionsOf(star.Key) > 0)
            .Aggregate(default(Fraction), (whole, star) => whole.Add(stars.IsWhole(star.Key)));
        return new(
            new(sources, falseOfOne, falseOfSeveral),
            hasSources ? new(fast, falseFast, falseSignificant, unjudgedFast, wholeFast) : null,
            motion.Score(),
            parallax.Score(),
            probability.Score(),
            hasReliability ? new(reliableReal, realReliable) : null,
            blendsFlagged.Of + othersFlagged.Of > 0 ? new(blendsFlagged, othersFlagged) : null);
    }

    /// <summary>The star with the most detections, the first of equals; 0 if all are spurious.</summary>
    private static (long Star, int Detections) LeadingStar(ReadOnlySpan<KnownMatch> matches)
    {
        (long Star, int Detections) leading = default, run = default;
        foreach (var match in matches)
        {
            run = (match.Star, match.Star == run.Star ? run.Detections + 1 : 1);
            leading = run.Star != 0 && run.Detections > leading.Detections ? run : leading;
        }

        return leading;
    }

    private void AddBlend(in KnownMatch match)
    {
        if (match.Blended is { } flagged)
        {
            ref var tally = ref match.IsBlend ? ref blendsFlagged : ref othersFlagged;
            tally = tally.Add(flagged);
        }
    }

    private void AddReliability(float reliability, bool real, int detections)
    {
        bool reliable = reliability >= ProbabilityScore.Sure;
        hasReliability |= !float.IsNaN(reliability);
        reliableReal = reliable ? reliableReal.Add(real) : reliableReal;
        realReliable = real && detections >= WellSeenDetections ? realReliable.Add(reliable) : realReliable;
    }

    private void AddFast(in PublishedSource source, bool real, Motion truth)
    {
        if (source.Motion.MasPerYear > FastStarScore.FastMasPerYear)
        {
            bool isFalse = !real || truth.MasPerYear < source.Motion.MasPerYear / 2;
            fast++;
            falseFast += isFalse ? 1 : 0;
            falseSignificant += isFalse && source.Significance > SignificantErrors ? 1 : 0;
            unjudgedFast += real && double.IsNaN(truth.MasPerYear) ? 1 : 0;
        }
    }
}
