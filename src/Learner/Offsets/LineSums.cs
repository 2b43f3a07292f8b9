namespace Gaia.Xm.Learner;

/// <summary>The weighted sums for a straight track.</summary>
internal struct LineSums
{
    public int Count;
    private double w, t, tt, x, y, tx, ty;

    /// <summary>The inverse of the variance of its motion.</summary>
    public readonly double Leverage => Math.Max(0, tt - t * t / w);

    public void Add(double years, double east, double north, double weight)
    {
        (Count, w, t, tt) = (Count + 1, w + weight, t + weight * years, tt + weight * years * years);
        (x, y, tx, ty) = (x + weight * east, y + weight * north, tx + weight * years * east, ty + weight * years * north);
    }

    /// <param name="stiffness">The inverse of the prior variance of the motion.</param>
    public readonly (double X, double Y) At(double years, double stiffness)
    {
        double along = (years - t / w) / (Leverage + stiffness);
        return (x / w + along * (tx - t * x / w), y / w + along * (ty - t * y / w));
    }
}
