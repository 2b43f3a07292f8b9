using System.Runtime.InteropServices;

namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public static class Quantiles
{
    /// <summary>
    /// The median of χ² with two degrees of freedom: of a squared offset, over its variance in each coordinate.
    /// </summary>
    public const double MedianSquaredOffset = 1.386;

    /// <summary>Sorts the values, and gives the one below which that share lies; NaN if there are none.</summary>
    public static double Of(List<double> values, double share)
    {
        if (values.Count == 0)
        {
            return double.NaN;
        }

        var sorted = CollectionsMarshal.AsSpan(values);
        sorted.Sort();
        double place = share * (sorted.Length - 1);
        int below = (int)place;
        return below == place ? sorted[below] : sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
    }

    public static double Quantile<T>(this IEnumerable<T> items, double share, Func<T, double> value)
    {
        var values = new List<double>();
        foreach (var item in items)
        {
            if (value(item) is var number && !double.IsNaN(number))
            {
                values.Add(number);
            }
        }

        return Of(values, share);
    }

    public static double Median<T>(this IEnumerable<T> items, Func<T, double> value) => items.Quantile(0.5, value);
}
