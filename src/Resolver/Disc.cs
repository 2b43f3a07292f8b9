using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>A patch of sky that something never leaves.</summary>
internal readonly record struct Disc(Vector3D Centre, double RadiusArcsec)
{
    /// <summary>Where a track is seen between two times.</summary>
    public static Disc Around(in Track track, double start, double end) =>
        new(track.MeanAt((start + end) / 2), track.WanderRadians((end - start) / 2) * Angles.ArcsecPerRadian);

    /// <summary>The distance, in arcseconds, to the farthest of some rows' directions.</summary>
    public static double Farthest(Vector3D centre, ReadOnlySpan<Vector3D> directions, ReadOnlySpan<int> rows)
    {
        double squared = 0;
        foreach (int row in rows)
        {
            squared = double.MaxNative(squared, (directions[row] - centre).LengthSquared);
        }

        return Math.Sqrt(squared) * Angles.ArcsecPerRadian;
    }

    public Disc Widened(double arcsec) => new(Centre, RadiusArcsec + arcsec);

    public bool Touches(in Disc other)
    {
        double reach = (RadiusArcsec + other.RadiusArcsec) * Angles.RadiansPerArcsec;
        return (Centre - other.Centre).LengthSquared <= reach * reach;
    }
}
