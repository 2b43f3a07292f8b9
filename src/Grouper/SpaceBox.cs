using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>The bounding box of some directions. It settles most distance tests for all of them at once.</summary>
[Experimental("GaiaXmInternal")]
public record struct SpaceBox(Vector3D Low, Vector3D High)
{
    public static SpaceBox At(Vector3D point) => new(point, point);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Include(Vector3D point)
    {
        Low = new(double.MinNative(Low.X, point.X), double.MinNative(Low.Y, point.Y), double.MinNative(Low.Z, point.Z));
        High = new(double.MaxNative(High.X, point.X), double.MaxNative(High.Y, point.Y), double.MaxNative(High.Z, point.Z));
    }

    /// <summary>No point of this box is nearer, squared, to a point of the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly double NearestSquared(in SpaceBox other)
    {
        var gap = Larger(Low - other.High, other.Low - High);
        return Larger(gap, default).LengthSquared;
    }

    /// <summary>No point of this box is further, squared, from a point of the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly double FurthestSquared(in SpaceBox other) => Larger(High - other.Low, other.High - Low).LengthSquared;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3D Larger(Vector3D a, Vector3D b) =>
        new(double.MaxNative(a.X, b.X), double.MaxNative(a.Y, b.Y), double.MaxNative(a.Z, b.Z));
}
