using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>A cluster's fitted track on the tangent plane, in arcseconds and years.</summary>
internal readonly record struct PlaneTrack(double X, double Y, double MotionX, double MotionY, double Parallax)
{
    public double SquaredSpeed => MotionX * MotionX + MotionY * MotionY;

    /// <summary>Where the observer of a point would see it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double X, double Y) SeenWith(in Point point) =>
        (X + MotionX * point.Years + Parallax * point.ParallaxX, Y + MotionY * point.Years + Parallax * point.ParallaxY);

    /// <summary>From the barycentre.</summary>
    public (double X, double Y) At(double years) => (X + MotionX * years, Y + MotionY * years);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ChiSquared(in Point point)
    {
        var (x, y) = SeenWith(point);
        return point.ChiSquared(point.X - x, point.Y - y);
    }

    /// <summary>Holds the whole track, so many years either side of its origin.</summary>
    public PlaneBox Sweep(double years)
    {
        double dx = Math.Abs(MotionX) * years + Math.Abs(Parallax), dy = Math.Abs(MotionY) * years + Math.Abs(Parallax);
        return new(X - dx, Y - dy, X + dx, Y + dy);
    }
}
