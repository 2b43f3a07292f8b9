using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>The share of strays, and how much wider their errors are: the likeliest mixture of two Gaussians.</summary>
internal static class Tails
{
    /// <summary>The profile's share counts as much as so many detections.</summary>
    private const double PriorCount = 40;

    /// <summary>A sample cannot show that there are no strays, and a few are cheap to allow for.</summary>
    private const double LeastShare = 0.005, MostShare = 0.125;

    private const int Steps = 60;

    public static (double Share, double Factor) Fit(List<Residual> residuals, XmSettings settings, double priorShare)
    {
        // Counts by χ², in steps of 1. Beyond the last the tail is no longer Gaussian, and counts as there.
        var errors = new ErrorModel(settings);
        double[] counts = new double[Steps];
        foreach (var residual in residuals)
        {
            var (al, ac, _) = errors.VariancesOf(residual.Detection);
            if (residual.Al / al + residual.Ac / ac is var misfit && !double.IsNaN(misfit))
            {
                counts[(int)Math.Min(misfit, Steps - 1)]++;
            }
        }

        var (share, factor, _) = ((double[])[3, 2.5, 2, 4]).Select(each => Mixture(counts, each, priorShare))
            .MaxBy(fit => fit.LogLikelihood + (fit.Factor == 3 ? 5 : 0));
        return (Rounding.ToSteps(Math.Clamp(share, LeastShare, MostShare), 1), factor);
    }

    private static (double Share, double Factor, double LogLikelihood) Mixture(double[] counts, double factor, double prior)
    {
        double[] core = Chances(1), tail = Chances(factor * factor);
        double share = prior, total = counts.Sum();
        for (int round = 0; round < 30; round++)
        {
            double strays = 0;
            for (int step = 0; step < Steps; step++)
            {
                strays += counts[step] * share * tail[step] / (share * tail[step] + (1 - share) * core[step]);
            }

            share = (strays + prior * PriorCount) / (total + PriorCount);
        }

        double logLikelihood = Enumerable.Range(0, Steps)
            .Sum(step => counts[step] * PortableMath.Log(share * tail[step] + (1 - share) * core[step]));
        return (share, factor, logLikelihood);
    }

    /// <summary>Of each step of χ², for errors with that variance.</summary>
    private static double[] Chances(double variance)
    {
        return [.. Enumerable.Range(0, Steps).Select(step => Beyond(step) - Beyond(step + 1))];

        double Beyond(int step) => step < Steps ? PortableMath.Exp(-step / (2 * variance)) : 0;
    }
}
