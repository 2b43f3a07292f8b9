using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>
/// Counts by HEALPix cell, at the finest order whose occupied cells fit in a fixed number: arcseconds for one field,
/// half a degree for the whole sky. The order in which things are added does not matter.
/// </summary>
internal sealed class SkyCounts
{
    private const int MostCells = 200_000, MostCellsInSummary = 768;

    private readonly Dictionary<long, long> cells = [];
    private readonly List<KeyValuePair<long, long>> spare = [];
    private int order = 20;

    public long Total { get; private set; }

    /// <summary>An invalid row with no usable position is left out.</summary>
    public void Add(double ra, double dec, long count = 1)
    {
        if (double.IsFinite(ra) && Math.Abs(dec) <= 90)
        {
            Total += count;
            CollectionsMarshal.GetValueRefOrAddDefault(cells, Healpix.CellOf(ra, dec, order), out _) += count;
            while (cells.Count > MostCells)
            {
                Coarsen();
            }
        }
    }

    /// <summary>Each cell's centre and count, in the order of the cells.</summary>
    public (Vector3D Direction, long Count)[] Points()
    {
        long[] keys = [.. cells.Keys];
        Array.Sort(keys);
        return Array.ConvertAll(keys, cell => (Healpix.DirectionOf(cell, order), cells[cell]));
    }

    public JsonObject Summary()
    {
        long[] keys = [.. cells.Keys];
        Array.Sort(keys);
        int shift = 0;
        while (DistinctAfter(keys, shift) > MostCellsInSummary)
        {
            shift += 2;
        }

        var coarse = new Dictionary<long, long>();
        foreach (long cell in keys)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(coarse, cell >> shift, out _) += cells[cell];
        }

        return new()
        {
            ["total"] = Total,
            ["healpix_order"] = order - shift / 2,
            ["cells"] = Json.Object(coarse.Keys.Order().Select(cell => ($"{cell}", coarse[cell]))),
        };
    }

    private static int DistinctAfter(long[] sorted, int shift)
    {
        int count = 0;
        for (int i = 0; i < sorted.Length && count <= MostCellsInSummary; i++)
        {
            count += i == 0 || sorted[i] >> shift != sorted[i - 1] >> shift ? 1 : 0;
        }

        return count;
    }

    /// <summary>In place, since this happens a dozen times and fresh memory costs more than the work.</summary>
    private void Coarsen()
    {
        order--;
        spare.Clear();
        spare.AddRange(cells);
        cells.Clear();
        foreach (var (cell, count) in spare)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(cells, cell >> 2, out _) += count;
        }
    }
}
