using System.Globalization;
using static Gaia.Xm.Core.PortableMath;

namespace Gaia.Xm.Core;

/// <summary>Learnt values are rounded, so that they read well and so that a little more data seldom changes them.</summary>
[Experimental("GaiaXmInternal")]
public static class Rounding
{
    public static double TwoDigits(double value) =>
        double.Parse(value.ToString("e1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>To the nearest of so many steps in each doubling.</summary>
    public static double ToSteps(double value, int steps) =>
        value > 0 ? TwoDigits(Exp(Math.Round(Log(value) / Ln2 * steps) / steps * Ln2)) : 0;
}
