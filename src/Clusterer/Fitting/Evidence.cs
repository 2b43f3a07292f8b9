using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// The log evidence that some detections are all there is of one thing: the sum of its <see cref="Abundance"/> and of the
/// marginal likelihoods of their astrometry and their magnitudes.
/// </summary>
internal sealed class Evidence(Partition partition, XmSettings settings)
{
    /// <summary>A motion is tested if the times beyond two visits would show it at three errors.</summary>
    private const double TestedChiSquared = 9;

    private readonly double fast = settings.Likelihood.UntestedMotionMas / 1000;
    private readonly Strays strays = partition.Strays;
    private MagnitudeSums[] changed = [];

    public MotionPriors Priors { get; } = new(settings.Likelihood);

    public MagnitudeLaw Magnitudes { get; } = new(settings);

    public Abundance Abundance { get; } = new(partition, settings);

    /// <summary>Starts a group, or detections that were picked from among lone ones of some density.</summary>
    public void Reset(double? loneDensity = null)
    {
        if (loneDensity is { } density)
        {
            Abundance.Reset(density);
        }
        else
        {
            Abundance.Reset();
        }

        Priors.Suit(Abundance.SourceDensity);
    }

    /// <summary>Takes the local densities from a first partition, of which no evidence has been asked yet.</summary>
    public void Localise()
    {
        Abundance.Count();
        Priors.Suit(Abundance.SourceDensity);
    }

    /// <summary>A cluster's evidence. Asking for it also brings the cluster's track up to date.</summary>
    public double Of(int cluster)
    {
        ref var state = ref partition[cluster];
        if (state.FittedVersion != state.Version)
        {
            partition.Work.Spend(Work.Fit);
            var posterior = new Posterior(state.Totals.Sums, Priors);
            state.Track = posterior.LikeliestTrack;
            state.Evidence = OfTrack(posterior, state.Totals, state.Totals.Sums) + Occurrence(state.Totals)
                + Magnitudes.Of(partition.MagnitudesOf(cluster), []);
            state.FittedVersion = state.Version;
        }

        return state.Evidence;
    }

    /// <summary>That of a cluster's likeliest prior, without the cost of its evidence.</summary>
    public PlaneTrack TrackOf(int cluster)
    {
        ref readonly var state = ref partition[cluster];
        return state.FittedVersion == state.Version ? state.Track : new Posterior(state.Totals.Sums, Priors).LikeliestTrack;
    }

    public double OfUnion(int a, int b)
    {
        var totals = partition[a].Totals;
        totals.Add(partition[b].Totals);
        return OfPositions(totals) + Magnitudes.Of(partition.MagnitudesOf(a), partition.MagnitudesOf(b));
    }

    /// <summary>How much a cluster's evidence rises if the point joins it.</summary>
    public double OfJoining(int cluster, int point, int grade)
    {
        var totals = partition[cluster].Totals;
        totals.Add(partition.Field[point], strays, grade);
        return OfPositions(totals) + Magnitudes.Of(partition.MagnitudesOf(cluster), partition.MagnitudesOfPoint(point))
            - Of(cluster);
    }

    /// <summary>What a cluster's evidence would be without one point and with another. Either may be −1.</summary>
    public double OfExchange(int cluster, int leaving, int joining)
    {
        var (field, totals) = (partition.Field, partition[cluster].Totals);
        if (leaving >= 0 && totals.Count == 1)
        {
            return joining < 0 ? 0 : OfLone(joining);
        }

        var magnitudes = Arrays.Reserve(ref changed, field.BandCount);
        partition.MagnitudesOf(cluster).CopyTo(magnitudes);
        if (leaving >= 0)
        {
            totals.Add(field[leaving], strays, partition.GradeOf(leaving), -1);
            if (field[leaving].Band >= 0)
            {
                magnitudes[field[leaving].Band] += MagnitudeSums.Of(field[leaving], -1);
            }
        }

        if (joining < 0)
        {
            return OfPositions(totals) + Magnitudes.Of(magnitudes, []);
        }

        var strayed = totals;
        int grade = partition.GradeIn(cluster, joining);
        totals.Add(field[joining], strays);
        strayed.Add(field[joining], strays, grade);
        return (grade == 0 ? OfPositions(totals) : Math.Max(OfPositions(totals), OfPositions(strayed)))
            + Magnitudes.Of(magnitudes, partition.MagnitudesOfPoint(joining));
    }

    public double OfLone(int point) =>
        Abundance.OfLone - partition.Field[point].LogPeakDensity - (partition.Field[point].Band < 0 ? 0 : Magnitudes.LogRange);

    /// <summary>Every term but the magnitudes'.</summary>
    public double OfPositions(in Totals totals)
    {
        partition.Work.Spend(Work.Fit);
        return OfTrack(new Posterior(totals.Sums, Priors), totals, totals.Sums) + Occurrence(totals);
    }

    /// <summary>
    /// The same, or, if it is more, the evidence when all the errors are understated by one factor, which is as rare as a
    /// stray's.
    /// </summary>
    public double OfNoisyPositions(in Totals totals) => OfNoisyTrack(totals) + Abundance.Of(totals, totals.Count);

    /// <summary>That less the abundance.</summary>
    public double OfNoisyTrack(in Totals totals)
    {
        partition.Work.Spend(2 * Work.Fit);
        var posterior = new Posterior(totals.Sums, Priors);
        double best = OfTrack(posterior, totals, totals.Sums), degrees = 2 * totals.Count - 2;
        if (degrees > 0 && posterior.ChiSquared > degrees)
        {
            double weight = Math.Max(degrees / posterior.ChiSquared, strays.WeightOf(Strays.Grades));
            var widened = totals.Sums.Times(weight);
            double logWeight = PortableMath.Log(weight), price = strays.LogShare + Math.Min(0, logWeight - strays.LogFirstWeight);
            best = Math.Max(best, OfTrack(new(widened, Priors), totals, widened) + totals.Count * logWeight + price);
        }

        return best + strays.LogPrice(totals);
    }

    /// <summary>
    /// The log odds that a cluster moves, against its standing still with errors up to four times the expected.
    /// </summary>
    public double OfMoving(in Totals totals)
    {
        var posterior = new Posterior(totals.Sums, Priors);
        double weight = Math.Clamp((2 * totals.Count - 2) / posterior.DistantChiSquared, 1 / 16.0, 1);
        double noisy = new Posterior(totals.Sums.Times(weight), Priors).DistantLogEvidence
            + totals.Count * PortableMath.Log(weight);
        return OfTrack(posterior, totals, totals.Sums) - Math.Max(posterior.DistantLogEvidence, noisy + strays.LogShare);
    }

    /// <summary>Does the fit claim a fast motion that its times could not have refuted?</summary>
    public bool IsUntested(in Posterior posterior, in NormalEquations sums) =>
        SquaredSpeedIfFast(posterior) is > 0 and var speed && speed * sums.MotionTest < TestedChiSquared;

    private double SquaredSpeedIfFast(in Posterior posterior)
    {
        double speed = posterior.Likeliest == MotionPriors.Distant ? 0 : posterior.LikeliestTrack.SquaredSpeed;
        return speed > fast * fast ? speed : 0;
    }

    private double OfTrack(in Posterior posterior, in Totals totals, in NormalEquations sums)
    {
        double speed = SquaredSpeedIfFast(posterior);
        return speed == 0 ? posterior.LogEvidence
            : speed * sums.MotionTest < TestedChiSquared ? posterior.DistantLogEvidence
            : Math.Max(posterior.DistantLogEvidence, posterior.LogEvidence + Abundance.OfBeingFast(totals.Count));
    }

    private double Occurrence(in Totals totals) => Abundance.Of(totals, totals.Count) + strays.LogPrice(totals);
}
