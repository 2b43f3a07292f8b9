using System.Numerics;

namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public static class Directions
{
    /// <summary>Each detection's <see cref="Detection.Direction"/>, bit for bit, several at a time.</summary>
    public static void Of(ReadOnlySpan<Detection> detections, Span<Vector3D> directions)
    {
        const int Block = 64;
        Span<double> x = stackalloc double[Block], y = stackalloc double[Block], z = stackalloc double[Block];
        for (int start = 0; start < detections.Length; start += Block)
        {
            var rows = detections.Slice(start, Math.Min(Block, detections.Length - start));
            for (int i = 0; i < rows.Length; i++)
            {
                (x[i], y[i]) = (rows[i].Ra, rows[i].Dec);
            }

            for (int i = 0; i < rows.Length; i += Vector<double>.Count)
            {
                var (sinRa, cosRa) = PortableMath.SinCosDegrees(new Vector<double>(x[i..]));
                var (sinDec, cosDec) = PortableMath.SinCosDegrees(new Vector<double>(y[i..]));
                (cosDec * cosRa).CopyTo(x[i..]);
                (cosDec * sinRa).CopyTo(y[i..]);
                sinDec.CopyTo(z[i..]);
            }

            for (int i = 0; i < rows.Length; i++)
            {
                directions[start + i] = rows[i].HasOffset ? rows[i].Direction : new(x[i], y[i], z[i]);
            }
        }
    }
}
