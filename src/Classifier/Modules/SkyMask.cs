using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>Rules out, from ra and dec alone, most of the places that are in none of some discs. Its tiles are hashed.</summary>
internal sealed class SkyMask
{
    private const int Slots = 1 << 16;
    private const double TilesPerDegree = 3600 / 12.0, PolarDegrees = 85;

    private readonly bool[] marked = new bool[Slots];
    private double columnsPerDegree;
    private int columns;
    private bool holdsAll;

    /// <param name="dec">Of the region where the discs will lie.</param>
    public void Clear(double dec)
    {
        Array.Clear(marked);
        columns = Math.Max(1, (int)(360 * TilesPerDegree * PortableMath.SinCosDegrees(dec).Cos));
        (columnsPerDegree, holdsAll) = (columns / 360.0, false);
    }

    public void Add(double ra, double dec, double radiusArcsec)
    {
        double height = radiusArcsec / 3600, polewards = Math.Abs(dec) + height;
        double width = height / PortableMath.SinCosDegrees(polewards).Cos;
        holdsAll |= polewards > PolarDegrees || height > 0.1;
        double west = (ra - width) * columnsPerDegree, east = (ra + width) * columnsPerDegree;
        for (int row = RowOf(dec - height); row <= RowOf(dec + height) && !holdsAll; row++)
        {
            for (int column = (int)Math.Floor(west); column <= east; column++)
            {
                marked[SlotOf((column + columns) % columns, row)] = true;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayHold(double ra, double dec) =>
        holdsAll || marked[SlotOf(Math.Min((int)(ra * columnsPerDegree), columns - 1), RowOf(dec))];

    private static int RowOf(double dec) => (int)((dec + 90) * TilesPerDegree);

    private static int SlotOf(int column, int row) => (column + 251 * row) & (Slots - 1);
}
