using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>A detection by which its exposure is aligned, on the cell's tangent plane, in arcseconds.</summary>
internal readonly record struct Probe(double X, double Y, double Error);

/// <summary>
/// Chooses a few detections of an exposure, such that other exposures choose the same stars: the brightest of all, and the brightest
/// in each tile, for the exposure that covers only a corner.
/// </summary>
internal sealed class Probes
{
    private const int Brightest = 48, Tiles = 8;

    private readonly List<(float Key, int Row)> chosen = [];
    private readonly List<Probe> probes = [];
    private readonly (float Key, int Row)[] tiles = new (float, int)[Tiles * Tiles];
    private Vector3D[] directions = [];
    private TangentPlane plane;
    private PlaneBox extent;

    public void Begin(ReadOnlySpan<Detection> rows, in TangentPlane tangent)
    {
        directions = directions.Length < rows.Length ? new Vector3D[rows.Length + rows.Length / 2] : directions;
        Directions.Of(rows, directions);
        (plane, extent) = (tangent, new(double.MaxValue, double.MaxValue, double.MinValue, double.MinValue));
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows[row].Verdict == RejectReason.None)
            {
                var (x, y) = plane.Project(directions[row]);
                extent = extent.Including(x, y);
            }
        }
    }

    /// <summary>Brightest first; valid until the next call.</summary>
    public ReadOnlySpan<Probe> Choose(ReadOnlySpan<Detection> rows, ReadOnlySpan<int> exposure, ErrorModel errors)
    {
        bool tiled = exposure.Length > Brightest;
        double columns = Tiles / (extent.MaxX - extent.MinX + 1e-6), lines = Tiles / (extent.MaxY - extent.MinY + 1e-6);
        float faintest = float.PositiveInfinity;
        chosen.Clear();
        tiles.AsSpan(0, tiled ? tiles.Length : 0).Fill((faintest, -1));
        foreach (int row in exposure)
        {
            if (rows[row].Verdict != RejectReason.None)
            {
                continue;
            }

            // With no magnitudes, any rule of place makes exposures agree.
            var (x, y) = plane.Project(directions[row]);
            float key = float.IsNaN(rows[row].Mag) ? (float)(10_000 + y) : rows[row].Mag;
            ref var tile = ref tiles[(int)((x - extent.MinX) * columns) * Tiles + (int)((y - extent.MinY) * lines)];
            tile = key < tile.Key ? (key, row) : tile;
            if (key < faintest)
            {
                chosen.Add((key, row));
                faintest = chosen.Count == 2 * Brightest ? Trim() : faintest;
            }
        }

        Trim();
        probes.Clear();
        var last = chosen.Count > 0 ? chosen[^1] : default;
        foreach (var tile in tiles.AsSpan(0, tiled ? tiles.Length : 0))
        {
            if (tile.Row >= 0 && tile.CompareTo(last) > 0)
            {
                chosen.Add(tile);
            }
        }

        foreach (var (_, row) in chosen)
        {
            var (x, y) = plane.Project(directions[row]);
            probes.Add(new(x, y, errors.ArcsecOf(rows[row])));
        }

        // An offset that followed the few best stars would hide their own scatter.
        var all = CollectionsMarshal.AsSpan(probes);
        double usual = all.IsEmpty ? 0 : all[all.Length / 2].Error;
        foreach (ref var probe in all)
        {
            probe = probe with { Error = Math.Max(probe.Error, usual) };
        }

        return all;
    }

    private float Trim()
    {
        chosen.Sort();
        CollectionsMarshal.SetCount(chosen, Math.Min(chosen.Count, Brightest));
        return chosen.Count == Brightest ? chosen[^1].Key : float.PositiveInfinity;
    }
}
