namespace Gaia.Xm.Simulator;

/// <summary>Compares the fitted values of one quantity with the true ones.</summary>
internal sealed class FitTally
{
    private const double SigmaPerMedianDeviation = 1.4826;

    /// <summary>Both are in units of the fit's error.</summary>
    private readonly List<(double Truth, double Pull)> values = [];

    /// <summary>Passes over a value that lacks any of the three.</summary>
    public void Add(double fitted, double error, double truth)
    {
        if (error > 0 && double.IsFinite(fitted - truth))
        {
            values.Add((truth / error, (fitted - truth) / error));
        }
    }

    /// <summary>Null with under two values, which have no width.</summary>
    public FitScore? Score()
    {
        if (values.Count < 2)
        {
            return null;
        }

        double leverage = values.Sum(one => one.Truth * one.Truth), bias = values.Sum(one => one.Truth * one.Pull) / leverage;
        double mean = values.Average(one => one.Pull), median = Median(values.Select(one => one.Pull));
        return new(
            values.Count,
            Slope: leverage > 0 ? 1 + bias : null,
            SlopeError: leverage > 0 ? Scatter(values.Select(one => one.Pull - bias * one.Truth)) / Math.Sqrt(leverage) : null,
            mean,
            PullWidth: Scatter(values.Select(one => one.Pull - mean)),
            RobustPullWidth: SigmaPerMedianDeviation * Median(values.Select(one => Math.Abs(one.Pull - median))));
    }

    private static double Median(IEnumerable<double> numbers)
    {
        double[] sorted = [.. numbers];
        Array.Sort(sorted);
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    private double Scatter(IEnumerable<double> residuals) => Math.Sqrt(residuals.Sum(one => one * one) / (values.Count - 1));
}
