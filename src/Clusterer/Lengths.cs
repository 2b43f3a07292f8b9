namespace Gaia.Xm.Clusterer;

[Experimental("GaiaXmInternal")]
public static class Lengths
{
    /// <summary>The squared length of an offset on the plane.</summary>
    public static double Squared(double dx, double dy) => dx * dx + dy * dy;
}
