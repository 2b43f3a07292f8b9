namespace Gaia.Xm.Clusterer;

/// <summary>The unweighted sums of some detections' times and positions, for the source model of Sect. 5.1.</summary>
/// <param name="Squares">The sum of x² + y².</param>
internal readonly record struct WardSums(int Count, double T, double X, double Y, double Tt, double Tx, double Ty, double Squares)
{
    public static WardSums operator +(in WardSums a, in WardSums b) =>
        new(a.Count + b.Count, a.T + b.T, a.X + b.X, a.Y + b.Y, a.Tt + b.Tt, a.Tx + b.Tx, a.Ty + b.Ty, a.Squares + b.Squares);

    public static WardSums Of(in Point p) =>
        new(1, p.Years, p.X, p.Y, p.Years * p.Years, p.Years * p.X, p.Years * p.Y, p.X * p.X + p.Y * p.Y);

    /// <summary>R(C), the sum of squared residuals.</summary>
    /// <param name="damping">Added to the normal matrix's time entry; infinite for a model with no motion.</param>
    public double Residuals(double damping)
    {
        double share = 1.0 / Count, tx = Tx - T * X * share, ty = Ty - T * Y * share;
        return Squares - (X * X + Y * Y) * share - (tx * tx + ty * ty) / (Tt - T * T * share + damping);
    }

    /// <summary>
    /// The part of <see cref="Residuals"/> that is the damping's price on the motion, and no detection's residual.
    /// </summary>
    public double Penalty(double damping) => double.IsFinite(damping) ? damping * Fit(damping).SquaredSpeed : 0;

    public PlaneTrack Fit(double damping)
    {
        double share = 1.0 / Count, spread = Tt - T * T * share + damping;
        double u = (Tx - T * X * share) / spread, v = (Ty - T * Y * share) / spread;
        return new((X - u * T) * share, (Y - v * T) * share, u, v, 0);
    }
}
