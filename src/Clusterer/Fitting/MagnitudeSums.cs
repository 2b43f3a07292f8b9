namespace Gaia.Xm.Clusterer;

/// <summary>The magnitudes of some detections in one band.</summary>
internal readonly record struct MagnitudeSums(int Count, double Sum, double Squares)
{
    public double Mean => Sum / Count;

    /// <summary>The sum of squared residuals about the mean.</summary>
    public double Scatter => Count > 1 ? Squares - Sum * Sum / Count : 0;

    public static MagnitudeSums operator +(MagnitudeSums a, MagnitudeSums b) =>
        new(a.Count + b.Count, a.Sum + b.Sum, a.Squares + b.Squares);

    /// <param name="sign">−1 gives what takes the magnitude out again.</param>
    public static MagnitudeSums Of(double mag, int sign = 1) => new(sign, sign * mag, sign * mag * mag);
}
