using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// The log evidence that some detections are all there is of one source: the sum of the position prior and of the
/// marginal likelihoods of their astrometry, their magnitudes and their attendance.
/// </summary>
internal sealed class Evidence
{
    private readonly Partition partition;
    private readonly LogTables logs = new();
    private readonly double logDensity, logStrayShare, logStrayPrice, logMagRange;
    private readonly MagnitudeLaw magnitudeLaw;

    public Evidence(Partition partition, LikelihoodSettings settings)
    {
        this.partition = partition;
        Priors = new(settings);
        logDensity = PortableMath.Log(settings.SourceDensity);
        logStrayShare = PortableMath.Log(settings.StrayShare);
        logStrayPrice = logStrayShare + PortableMath.Log(partition.StrayWeight);
        logMagRange = PortableMath.Log(settings.MagRange);
        magnitudeLaw = new(settings);
        StrayChiSquared = -2 * logStrayPrice / (1 - partition.StrayWeight);
    }

    public MotionPriors Priors { get; }

    /// <summary>The χ² beyond which a detection is likelier as a stray.</summary>
    public double StrayChiSquared { get; }

    /// <summary>A cluster's evidence. Asking for it also brings the cluster's track up to date.</summary>
    public double Of(int cluster)
    {
        ref var state = ref partition[cluster];
        if (state.FittedVersion != state.Version)
        {
            partition.Work.Spend(Work.Fit);
            var posterior = new Posterior(state.Tally.Sums, Priors);
            state.Track = posterior.Solve(posterior.Likeliest);
            state.Evidence = posterior.LogEvidence + Occurrence(state.Tally) + OfMagnitudes(partition.MagnitudesOf(cluster), []);
            state.FittedVersion = state.Version;
        }

        return state.Evidence;
    }

    public double OfUnion(int a, int b)
    {
        var tally = partition[a].Tally;
        tally.Add(partition[b].Tally);
        return OfPositions(tally) + OfMagnitudes(partition.MagnitudesOf(a), partition.MagnitudesOf(b));
    }

    /// <summary>How much a cluster's evidence rises if the point joins it.</summary>
    public double OfJoining(int cluster, int point, bool stray)
    {
        var tally = partition[cluster].Tally;
        tally.Add(partition.Field[point], stray ? partition.StrayWeight : 1);
        return OfPositions(tally) + OfMagnitudes(partition.MagnitudesOf(cluster), partition.MagnitudesOfPoint(point)) - Of(cluster);
    }

    public double OfLone(int point)
    {
        var tally = default(Tally);
        tally.Add(partition.Field[point], 1);
        return OfPositions(tally) + (partition.Field[point].Band < 0 ? 0 : -logMagRange);
    }

    /// <summary>Every term but the magnitudes'.</summary>
    public double OfPositions(in Tally tally)
    {
        partition.Work.Spend(Work.Fit);
        return new Posterior(tally.Sums, Priors).LogEvidence + Occurrence(tally);
    }

    /// <summary>
    /// The same, or, if it is more, the evidence when all the errors are understated by one factor, up to a stray's.
    /// </summary>
    public double OfNoisyPositions(in Tally tally)
    {
        partition.Work.Spend(2 * Work.Fit);
        var posterior = new Posterior(tally.Sums, Priors);
        double best = posterior.LogEvidence, degrees = 2 * tally.Count - 2;
        if (degrees > 0 && posterior.ChiSquared > degrees)
        {
            double weight = Math.Max(degrees / posterior.ChiSquared, partition.StrayWeight);
            var widened = new Posterior(tally.Sums.Times(weight), Priors);
            best = Math.Max(best, widened.LogEvidence + tally.Count * PortableMath.Log(weight) + logStrayShare);
        }

        return best + Occurrence(tally);
    }

    /// <summary>A constant magnitude in each band, flat over a range, for the union of two sets; the second may be empty.</summary>
    public double OfMagnitudes(ReadOnlySpan<MagnitudeSums> first, ReadOnlySpan<MagnitudeSums> second)
    {
        double means = 0, scatter = 0;
        int repeats = 0;
        for (int band = 0; band < first.Length; band++)
        {
            var sums = second.IsEmpty ? first[band] : first[band] + second[band];
            if (sums.Count > 0)
            {
                means -= logMagRange + logs.Log(sums.Count) / 2;
                scatter += sums.Scatter;
                repeats += sums.Count - 1;
            }
        }

        return repeats == 0 ? means : means + magnitudeLaw.LogLikelihood(repeats, scatter);
    }

    /// <summary>Seen in so many of the group's scans, at an unknown rate with Jeffreys' prior.</summary>
    public double OfAttendance(int seen)
    {
        int scans = partition.Field.SoundScans;
        return logs.HalfRising(seen) + logs.HalfRising(Math.Max(scans - seen, 0)) - logs.Factorial(Math.Max(scans, seen));
    }

    private double Occurrence(in Tally tally) => logDensity + OfAttendance(tally.Count) + tally.Strays * logStrayPrice;
}
