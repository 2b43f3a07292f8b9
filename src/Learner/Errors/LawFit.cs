using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>
/// Fits an <see cref="ErrorLaw"/> to squared residuals, each with the value that its error is thought to follow. They are binned
/// by that value, and each bin's variance comes from its median, which the long tails hardly move.
/// </summary>
internal sealed class LawFit(ErrorBasis basis)
{
    /// <summary>The median of χ² with one degree of freedom, and the variance of its logarithm times the count.</summary>
    private const double MedianChiSquared = 0.4549, LogNoise = 5.4;

    private const int FewestInBin = 60, StepsPerDoubling = 8;

    /// <summary>The χ² by which a law must beat a plainer one.</summary>
    private const double Plainness = 9;

    /// <summary>The bins are narrow at the ends, where few rows must set the floor and the worst errors.</summary>
    private static readonly double[] Edges = [0.015, 0.05, 0.12, 0.25, 0.45, 0.65, 0.82, 0.94, 1];

    private readonly List<double> values = [], squares = [];

    public int Count => squares.Count;

    public List<(double Value, double Variance, int Count)> Bins { get; } = [];

    public void Add(double value, double squared)
    {
        if (!double.IsNaN(squared))
        {
            values.Add(basis == ErrorBasis.Nothing ? 0 : value);
            squares.Add(squared);
        }
    }

    /// <param name="least">A smaller scatter is taken to mean that the values were copied from row to row.</param>
    /// <returns>Null if nothing scatters.</returns>
    public ErrorLaw? Solve(double least)
    {
        Bin();
        if (Bins.RemoveAll(bin => bin.Variance < least * least) > Bins.Count)
        {
            Bins.Clear();
            return null;
        }

        var (law, _) = Shapes().Select(Scaled).MinBy(fit => fit.Misfit + (Suits(fit.Law) ? 0 : 1e9));
        double worst = Math.Sqrt(Math.Max(law.VarianceAt(values[^(1 + Count / 500)]), Bins.Max(bin => bin.Variance)));
        return law with
        {
            Floor = Rounding.ToSteps(law.Floor, StepsPerDoubling),
            Scale = Rounding.ToSteps(law.Scale, StepsPerDoubling),
            Most = basis == ErrorBasis.Stated || law.Scale == 0 ? double.PositiveInfinity : Rounding.ToSteps(1.5 * worst, 2),
        };
    }

    /// <summary>How much the law tells its rows apart: the variance, over them, of the logarithm of their variances.</summary>
    public double Explained(double least)
    {
        if (Count < 2 * FewestInBin || Solve(least) is not { } law)
        {
            return 0;
        }

        double Mean(Func<double, double> of) =>
            Bins.Sum(bin => bin.Count * of(PortableMath.Log(law.VarianceAt(bin.Value)))) / Bins.Sum(bin => bin.Count);
        return Mean(log => log * log) - Mean(log => log) * Mean(log => log);
    }

    private void Bin()
    {
        // Rows of one value stay in one bin, so their order, which the sort does not keep, plays no part.
        CollectionsMarshal.AsSpan(values).Sort(CollectionsMarshal.AsSpan(squares));
        int start = 0;
        foreach (double edge in Edges)
        {
            int end = Math.Max(start, (int)(edge * Count));
            while (end > 0 && end < Count && values[end] == values[end - 1])
            {
                end++;
            }

            if (end > start && (end == Count || (end - start >= FewestInBin && Count - end >= FewestInBin)))
            {
                Bins.Add((values[(start + end) / 2], Quantiles.Of(squares[start..end], 0.5) / MedianChiSquared, end - start));
                start = end;
            }
        }
    }

    /// <summary>Laws that are right but for one factor, each with the price of its intricacy.</summary>
    private IEnumerable<(ErrorLaw Law, double Price)> Shapes()
    {
        double middle = Bins[Bins.Count / 2].Value;
        yield return (basis == ErrorBasis.Stated ? new(basis, 0, 1) : new(basis, 1), 0);
        double[] slopes = basis switch { ErrorBasis.Nothing => [], ErrorBasis.Mag => [0.4, 0.3, 0.2], _ => [0.4] };
        foreach (double slope in slopes)
        {
            double x = basis == ErrorBasis.Mag ? ErrorLaw.Faintness(middle, slope) : middle;
            for (double ratio = 1e-4; ratio < 30; ratio *= ratio < 0.05 ? 2 : 1.15)
            {
                yield return (new(basis, 1, ratio / x) { Slope = slope }, Plainness);
            }
        }
    }

    private (ErrorLaw Law, double Misfit) Scaled((ErrorLaw Law, double Price) shape)
    {
        double sum = 0, sumOfSquares = 0, weights = 0;
        foreach (var (value, variance, count) in Bins)
        {
            // However many rows it has, a bin is a few stars, each with its own quirks.
            double log = PortableMath.Log(variance / shape.Law.VarianceAt(value)), weight = 1 / (LogNoise / count + 0.002);
            (sum, sumOfSquares, weights) = (sum + weight * log, sumOfSquares + weight * log * log, weights + weight);
        }

        double factor = PortableMath.Exp(sum / weights / 2);
        var law = shape.Law with { Floor = factor * shape.Law.Floor, Scale = factor * shape.Law.Scale };

        // A stated error that is several times too small has more likely lost a floor than a factor.
        double doubt = law is { From: ErrorBasis.Stated, Scale: > 3 } ? 2 * Plainness : 0;
        return (law, sumOfSquares - sum * sum / weights + shape.Price + doubt);
    }

    /// <summary>Beyond its bins a law must stay safe: a row that owns up to a large error has it, and none is perfect.</summary>
    private bool Suits(ErrorLaw law) => basis == ErrorBasis.Stated
        ? law.Floor == 0 || law.Scale >= 0.7 * Math.Min(1, Bins.Min(bin => Math.Sqrt(bin.Variance) / bin.Value))
        : law.Floor * law.Floor >= 0.3 * Bins.Min(bin => bin.Variance);
}
