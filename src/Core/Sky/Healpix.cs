using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Gaia.Xm.Core;

/// <summary>The nested HEALPix scheme (Górski et al. 2005), for orders 0 to 29. Angles are degrees.</summary>
public static class Healpix
{
    public const int MaxOrder = 29;

    /// <summary>
    /// No cell is narrower than this many radians over 2^order; the true least is near 0.68, in the polar caps.
    /// </summary>
    private const double LeastWidth = 0.66;

    public static long CellCount(int order) => 12L << (2 * order);

    /// <summary>No point of a cell is further than this from its centre.</summary>
    public static double GreatestRadiusArcsec(int order) => 1.08 * Angles.ArcsecPerRadian / (1 << order);

    /// <summary>
    /// The cell that holds a position. Any finite ra will do; a point on an edge goes to one side, always the same.
    /// </summary>
    public static long CellOf(double ra, double dec, int order)
    {
        var (face, x, y) = Locate(ra, dec);
        return (((long)face << (2 * MaxOrder)) | Interleave(x, y)) >> (2 * (MaxOrder - order));
    }

    public static (double Ra, double Dec) CentreOf(long cell, int order) => DirectionOf(cell, order).ToRaDec();

    /// <summary>A lower bound, within a factor of about two, on the distance to the edge of the position's own cell.</summary>
    public static double ArcsecToEdge(double ra, double dec, int order)
    {
        var (_, x, y) = Locate(ra, dec);
        int last = (1 << (MaxOrder - order)) - 1;
        int steps = Math.Min(Math.Min(x & last, ~x & last), Math.Min(y & last, ~y & last));
        return steps * (LeastWidth * Angles.ArcsecPerRadian / (1 << MaxOrder));
    }

    /// <summary>Adds, in ascending order, every cell that a disc touches, and perhaps some of their neighbours.</summary>
    public static void CellsNear(Vector3D centre, double radiusArcsec, int order, ICollection<long> cells) =>
        CellsNear(centre, radiusArcsec, order, cells, (0, -1));

    /// <summary>The same within one coarser cell; of order −1 for the whole sky.</summary>
    [Experimental("GaiaXmInternal")]
    public static void CellsNear(
        Vector3D centre, double radiusArcsec, int order, ICollection<long> cells, (long Cell, int Order) within)
    {
        for (int top = 0; top < (within.Order < 0 ? 12 : 1); top++)
        {
            Descend(within.Cell + top, Math.Max(within.Order, 0));
        }

        void Descend(long cell, int depth)
        {
            if (DirectionOf(cell, depth).ArcsecTo(centre) > GreatestRadiusArcsec(depth) + radiusArcsec)
            {
                return;
            }

            if (depth == order)
            {
                cells.Add(cell);
                return;
            }

            for (int child = 0; child < 4; child++)
            {
                Descend(cell * 4 + child, depth + 1);
            }
        }
    }

    /// <summary>The direction of a cell's centre.</summary>
    public static Vector3D DirectionOf(long cell, int order)
    {
        int face = (int)(cell >> (2 * order));
        long within = cell & ((1L << (2 * order)) - 1);
        double x = (Gather(within) + 0.5) / (1 << order), y = (Gather(within >> 1) + 0.5) / (1 << order);
        double ring = face / 4 + 2 - x - y, width = Math.Min(1, Math.Min(ring, 4 - ring));
        double drop = width < 1 ? width * width / 3 : 1 - Math.Abs(2 - ring) * 2 / 3;
        double across = Math.Sqrt(drop * (2 - drop));
        var (sin, cos) = PortableMath.SinCosDegrees(45 * (face % 4 * 2 + (face / 4 == 1 ? 0 : 1) + (x - y) / width));
        return new(across * cos, across * sin, ring < 2 ? 1 - drop : drop - 1);
    }

    /// <summary>The base cell, and the coordinates within it at the finest order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Face, int X, int Y) Locate(double ra, double dec)
    {
        const int Side = 1 << MaxOrder;
        var (z, cosDec) = PortableMath.SinCosDegrees(dec);
        double quarter = Math.Min(Angles.WrapRa(ra) / 90, 3.9999999999999996);
        if (Math.Abs(z) <= 2.0 / 3)
        {
            long rising = Floor(Side * (0.5 + quarter - 0.75 * z)), falling = Floor(Side * (0.5 + quarter + 0.75 * z));
            int a = (int)(rising >> MaxOrder), b = (int)(falling >> MaxOrder);
            return (a == b ? a | 4 : a < b ? a & 3 : (b & 3) + 8, (int)(falling & (Side - 1)), (int)(~rising & (Side - 1)));
        }

        // √(3(1 − |z|)), written with the cosine so that it keeps its digits at the pole.
        int column = (int)Floor(quarter);
        double fromPole = Side * Math.Abs(cosDec) * Math.Sqrt(3 / (1 + Math.Abs(z)));
        int p = (int)Math.Min(Floor((quarter - column) * fromPole), Side - 1);
        int m = (int)Math.Min(Floor((1 - (quarter - column)) * fromPole), Side - 1);
        return z > 0 ? (column, Side - 1 - m, Side - 1 - p) : (column + 8, p, m);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Interleave(int x, int y) => Bmi2.X64.IsSupported
        ? (long)(Bmi2.X64.ParallelBitDeposit((uint)x, 0x5555555555555555)
            | Bmi2.X64.ParallelBitDeposit((uint)y, 0xAAAAAAAAAAAAAAAA))
        : Spread(x) | (Spread(y) << 1);

    private static long Floor(double notNegative) => (long)notNegative;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Spread(int bits)
    {
        long v = (uint)bits;
        v = (v | (v << 16)) & 0x0000FFFF0000FFFF;
        v = (v | (v << 8)) & 0x00FF00FF00FF00FF;
        v = (v | (v << 4)) & 0x0F0F0F0F0F0F0F0F;
        v = (v | (v << 2)) & 0x3333333333333333;
        return (v | (v << 1)) & 0x5555555555555555;
    }

    private static long Gather(long bits)
    {
        long v = bits & 0x5555555555555555;
        v = (v | (v >> 1)) & 0x3333333333333333;
        v = (v | (v >> 2)) & 0x0F0F0F0F0F0F0F0F;
        v = (v | (v >> 4)) & 0x00FF00FF00FF00FF;
        v = (v | (v >> 8)) & 0x0000FFFF0000FFFF;
        return (v | (v >> 16)) & 0xFFFFFFFF;
    }
}
