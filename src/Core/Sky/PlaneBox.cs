namespace Gaia.Xm.Core;

/// <summary>A rectangle on a tangent plane, in arcseconds.</summary>
[Experimental("GaiaXmInternal")]
public readonly record struct PlaneBox(double MinX, double MinY, double MaxX, double MaxY)
{
    public static PlaneBox Around(double x, double y, double reach = 0) => new(x - reach, y - reach, x + reach, y + reach);

    public PlaneBox Widened(double reach) => new(MinX - reach, MinY - reach, MaxX + reach, MaxY + reach);

    public PlaneBox Including(double x, double y) =>
        new(double.MinNative(MinX, x), double.MinNative(MinY, y), double.MaxNative(MaxX, x), double.MaxNative(MaxY, y));

    internal bool Overlaps(in PlaneBox other) =>
        (MinX <= other.MaxX) & (other.MinX <= MaxX) & (MinY <= other.MaxY) & (other.MinY <= MaxY);

    public double SquaredDistanceTo(double x, double y)
    {
        double dx = x - double.MinNative(double.MaxNative(x, MinX), MaxX);
        double dy = y - double.MinNative(double.MaxNative(y, MinY), MaxY);
        return dx * dx + dy * dy;
    }
}
