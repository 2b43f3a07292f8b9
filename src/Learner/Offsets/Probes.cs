using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>A detection by which its exposure is aligned, on the cell's tangent plane, in arcseconds.</summary>
internal readonly record struct Probe(double X, double Y, double Error);

/// <summary>
/// Chooses a few detections of an exposure, such that other exposures choose the same stars: the brightest of all, and the
/// brightest in each tile, for the exposure that covers only a corner.
/// </summary>
/// <param name="thorough">
/// If not, a few of the brightest will do: they show a bad exposure, and that is all there is to find.
/// </param>
internal sealed class Probes(bool thorough)
{
    private const int Tiles = 6;

    private readonly int brightest = thorough ? 32 : 16;

    /// <summary><see cref="SortKeys"/> of a brightness and a row.</summary>
    private readonly List<long> chosen = [];

    private readonly List<Probe> probes = [];
    private readonly long[] tiles = new long[Tiles * Tiles];
    private TangentPlane plane;
    private PlaneBox extent;

    public void Begin(ReadOnlySpan<Detection> rows, in TangentPlane tangent)
    {
        (plane, extent) = (tangent, new(double.MaxValue, double.MaxValue, double.MinValue, double.MinValue));
        foreach (ref readonly var row in thorough ? rows : [])
        {
            if (row.Verdict == RejectReason.None)
            {
                var (x, y) = plane.Project(row.Direction);
                extent = extent.Including(x, y);
            }
        }
    }

    /// <summary>Brightest first; valid until the next call.</summary>
    public ReadOnlySpan<Probe> Choose(ReadOnlySpan<Detection> rows, ReadOnlySpan<int> exposure, ErrorModel errors)
    {
        bool tiled = exposure.Length > brightest && thorough;
        double columns = Tiles / (extent.MaxX - extent.MinX + 1e-6), lines = Tiles / (extent.MaxY - extent.MinY + 1e-6);
        long faintest = long.MaxValue;
        chosen.Clear();
        tiles.AsSpan(0, tiled ? tiles.Length : 0).Fill(faintest);
        foreach (int row in exposure)
        {
            if (rows[row].Verdict != RejectReason.None)
            {
                continue;
            }

            // With no magnitudes, any rule of place makes exposures agree.
            float brightness = float.IsNaN(rows[row].Mag) ? (float)(100 + rows[row].Dec) : 100 + rows[row].Mag;
            long key = SortKeys.Of(BitConverter.SingleToInt32Bits(brightness), row);
            if (tiled && plane.Project(rows[row].Direction) is var (x, y))
            {
                ref long tile = ref tiles[(int)((x - extent.MinX) * columns) * Tiles + (int)((y - extent.MinY) * lines)];
                tile = Math.Min(key, tile);
            }

            if (key < faintest)
            {
                chosen.Add(key);
                faintest = chosen.Count == 2 * brightest ? Trim() : faintest;
            }
        }

        faintest = Trim();
        foreach (long tile in tiles.AsSpan(0, tiled ? tiles.Length : 0))
        {
            if (tile > faintest && tile < long.MaxValue)
            {
                chosen.Add(tile);
            }
        }

        probes.Clear();
        foreach (long key in chosen)
        {
            ref readonly var row = ref rows[SortKeys.IndexIn(key)];
            var (x, y) = plane.Project(row.Direction);
            probes.Add(new(x, y, errors.ArcsecOf(row)));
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

    private long Trim()
    {
        chosen.Sort();
        CollectionsMarshal.SetCount(chosen, Math.Min(chosen.Count, brightest));
        return chosen.Count == brightest ? chosen[^1] : long.MaxValue;
    }
}
