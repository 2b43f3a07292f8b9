using System.Numerics;
using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>
/// Elementary functions made of +, −, ×, ÷ and √ alone. Those of <see cref="Math"/> come from the platform's C library and
/// differ in the last bit between processors; these give the same bits on every worker. All are good to a few ulp.
/// </summary>
[Experimental("GaiaXmInternal")]
public static class PortableMath
{
    public const double Ln2 = 0.6931471805599453;

    private const double Ln2High = 0.693147180369123816490, Ln2Low = 1.90821492927058770002e-10;
    private const double S3 = -1 / 6.0, S5 = 1 / 120.0, S7 = -1 / 5040.0, S9 = 1 / 362880.0, S11 = -1 / 39916800.0,
        S13 = 1 / 6227020800.0, S15 = -1 / 1307674368000.0;
    private const double C4 = 1 / 24.0, C6 = -1 / 720.0, C8 = 1 / 40320.0, C10 = -1 / 3628800.0, C12 = 1 / 479001600.0,
        C14 = -1 / 87178291200.0, C16 = 1 / 20922789888000.0;

    /// <summary>Adding this to a double under 2^51 rounds it to an integer, which is left in the low bits.</summary>
    private const double Rounder = 6755399441055744.0;

    /// <summary>Exact at multiples of 90°; NaN gives NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Sin, double Cos) SinCosDegrees(double degrees)
    {
        double rounded = degrees * (1 / 90.0) + Rounder;
        double x = (degrees - (rounded - Rounder) * 90) * Angles.RadiansPerDegree, x2 = x * x, x4 = x2 * x2;
        long sin =
            BitConverter.DoubleToInt64Bits(x + x * x2 * (S3 + x2 * S5 + x4 * (S7 + x2 * S9 + x4 * (S11 + x2 * S13 + x4 * S15))));
        long cos = BitConverter.DoubleToInt64Bits(
            1 - x2 * 0.5 + x4 * (C4 + x2 * C6 + x4 * (C8 + x2 * C10 + x4 * (C12 + x2 * C14 + x4 * C16))));

        // Odd quadrants swap the two, and the quadrant sets the signs; by bits, since a branch here is a coin toss.
        long quadrant = BitConverter.DoubleToInt64Bits(rounded), swap = (sin ^ cos) & -(quadrant & 1);
        return (BitConverter.Int64BitsToDouble(sin ^ swap ^ ((quadrant & 2) << 62)),
            BitConverter.Int64BitsToDouble(cos ^ swap ^ (((quadrant + 1) & 2) << 62)));
    }

    /// <summary>The scalar function in every lane, bit for bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static (Vector<double> Sin, Vector<double> Cos) SinCosDegrees(Vector<double> degrees)
    {
        static Vector<double> V(double value) => new(value);
        var rounded = degrees * (1 / 90.0) + V(Rounder);
        Vector<double> x = (degrees - (rounded - V(Rounder)) * 90) * Angles.RadiansPerDegree, x2 = x * x, x4 = x2 * x2;
        var sin = Vector.AsVectorInt64(
            x + x * x2 * (V(S3) + x2 * S5 + x4 * (V(S7) + x2 * S9 + x4 * (V(S11) + x2 * S13 + x4 * S15))));
        var cos = Vector.AsVectorInt64(
            V(1) - x2 * 0.5 + x4 * (V(C4) + x2 * C6 + x4 * (V(C8) + x2 * C10 + x4 * (V(C12) + x2 * C14 + x4 * C16))));
        Vector<long> quadrant = Vector.AsVectorInt64(rounded), one = Vector<long>.One, two = one + one;
        var swap = (sin ^ cos) & -(quadrant & one);
        return (Vector.AsVectorDouble(sin ^ swap ^ ((quadrant & two) << 62)),
            Vector.AsVectorDouble(cos ^ swap ^ (((quadrant + one) & two) << 62)));
    }

    /// <summary>The angle of the point (x, y), from −180° to 180°; 0 at the origin.</summary>
    public static double Atan2Degrees(double y, double x)
    {
        double ax = Math.Abs(x), ay = Math.Abs(y);
        if (ax == 0 && ay == 0)
        {
            return 0;
        }

        // Halving the angle twice leaves a tangent under 0.2, where the series is short.
        double t = ay > ax ? ax / ay : ay / ax;
        t /= 1 + Math.Sqrt(1 + t * t);
        t /= 1 + Math.Sqrt(1 + t * t);
        double angle = 4 * OddSeries(t, -t * t) / Angles.RadiansPerDegree;
        angle = ay > ax ? 90 - angle : angle;
        angle = x < 0 ? 180 - angle : angle;
        return y < 0 ? -angle : angle;
    }

    /// <summary>The natural logarithm.</summary>
    public static double Log(double x)
    {
        if (!double.IsNormal(x) || x < 0)
        {
            return x > 0 && double.IsFinite(x) ? Log(x * 18014398509481984.0) - 54 * (Ln2High + Ln2Low) : Math.Log(x);
        }

        const long SqrtHalf = 0x3FE6A09E667F3BCD;
        long bits = BitConverter.DoubleToInt64Bits(x), exponent = (bits - SqrtHalf) >> 52;
        double mantissa = BitConverter.Int64BitsToDouble(bits - (exponent << 52)), s = (mantissa - 1) / (mantissa + 1);
        return exponent * Ln2High + (2 * OddSeries(s, s * s) + exponent * Ln2Low);
    }

    /// <summary>e to the x; 0 below −708 and infinity above 709.</summary>
    public static double Exp(double x)
    {
        if (!(x is >= -708 and <= 709))
        {
            return x < 0 ? 0 : x * double.PositiveInfinity;
        }

        double k = x * 1.4426950408889634 + Rounder - Rounder, r = x - k * Ln2High - k * Ln2Low, r2 = r * r;
        double even = 1 + r2 * (0.5 + r2 * (C4 + r2 * (-C6 + r2 * (C8 + r2 * (-C10 + r2 * C12)))));
        double odd = r + r * r2 * (-S3 + r2 * (S5 + r2 * (-S7 + r2 * (S9 + r2 * (-S11 + r2 * S13)))));
        return (even + odd) * BitConverter.Int64BitsToDouble(((long)k + 1023) << 52);
    }

    /// <summary>x (1 + q/3 + q²/5 + …): atan x for q = −x², and atanh x for q = x².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double OddSeries(double x, double q)
    {
        double q2 = q * q;
        return x + x * q * (1 / 3.0 + q * (1 / 5.0) + q2 * (1 / 7.0 + q * (1 / 9.0) + q2 * (1 / 11.0 + q * (1 / 13.0)
            + q2 * (1 / 15.0 + q * (1 / 17.0) + q2 * (1 / 19.0 + q * (1 / 21.0))))));
    }
}
