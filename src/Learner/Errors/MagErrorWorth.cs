using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>
/// A survey's <c>mag_error</c> may be a constant, or worked out wrongly. A law of it would give the brightest star the errors of
/// the faintest, so it must first show that it foretells the scatter about as well as the magnitude does.
/// </summary>
internal static class MagErrorWorth
{
    /// <summary>The magnitude must explain so many times as much of the log variance, and this much more besides.</summary>
    private const double Factor = 2, Margin = 0.25;

    /// <summary>A larger sample is thinned, which saves time and loses nothing at such a margin.</summary>
    private const int Enough = 4000;

    /// <param name="squared">The squared residual whose law is wanted.</param>
    /// <param name="least">As for <see cref="LawFit.Solve"/>.</param>
    public static bool IsLow(IEnumerable<Residual> residuals, Func<Residual, double> squared, double least)
    {
        var rows = residuals.Where(residual => ErrorModel.MagBasisOf(residual.Detection) == ErrorBasis.MagError).ToList();
        double excess = 0;
        foreach (var band in rows.Where((_, index) => index % (1 + rows.Count / Enough) == 0).GroupBy(row => row.Detection.Band))
        {
            LawFit byError = new(ErrorBasis.MagError), byMag = new(ErrorBasis.Mag);
            foreach (var residual in band)
            {
                byError.Add(residual.Detection.MagError, squared(residual));
                byMag.Add(residual.Detection.Mag, squared(residual));
            }

            excess += byMag.Count * (byMag.Explained(least) - Factor * byError.Explained(least) - Margin);
        }

        return excess > 0;
    }
}
