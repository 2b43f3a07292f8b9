using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>
/// Pairs earlier and present sources by position, as Gaia's <c>dr2_neighbourhood</c> does: the present one is moved to the
/// earlier one's epoch. An earlier source is filed in its cell, and a present one in every cell that it can reach.
/// </summary>
internal sealed class NearbySources(string scratchFolder, double radiusArcsec) : IDisposable
{
    private const int Order = 9;

    /// <summary>Bounds on the work for one source, which only a heap on one spot or an absurd motion meets.</summary>
    private const int MostNeighbours = 100, LongestReachArcsec = 3600;

    private readonly Spill<(long Cell, TracedSource Source)> earlier = new(scratchFolder), present = new(scratchFolder);
    private readonly List<long> cells = [];
    private double firstEpoch = 3000, lastEpoch = 1000;

    /// <summary>All earlier sources come before the first present one.</summary>
    public void AddEarlier(in TracedSource source)
    {
        (firstEpoch, lastEpoch) = (Math.Min(firstEpoch, source.RefEpoch), Math.Max(lastEpoch, source.RefEpoch));
        long cell = Healpix.CellOf(source.Ra, source.Dec, Order);
        earlier.Add(cell, (cell, source));
    }

    public void AddPresent(in TracedSource source)
    {
        cells.Clear();
        double reach = ReachArcsec(source);
        if (Healpix.ArcsecToEdge(source.Ra, source.Dec, Order) > reach)
        {
            cells.Add(Healpix.CellOf(source.Ra, source.Dec, Order));
        }
        else
        {
            Healpix.CellsNear(source.Direction, reach, Order, cells);
        }

        foreach (long cell in cells)
        {
            present.Add(cell, (cell, source));
        }
    }

    public void Pair(Action<Neighbour> found)
    {
        for (int bucket = 0; bucket < Spill<TracedSource>.Buckets; bucket++)
        {
            var rows = earlier.Rows(bucket);
            (long Cell, double Dec, long SourceId)[] keys =
                Array.ConvertAll(rows, row => (row.Cell, row.Source.Dec, row.Source.SourceId));
            Array.Sort(keys, rows);
            var directions = Array.ConvertAll(rows, row => row.Source.Direction);
            foreach (var (cell, source) in present.Rows(bucket))
            {
                var (track, reach) = (source.Track, ReachArcsec(source) / 3600);
                int first = ~Array.BinarySearch(keys, (cell, source.Dec - reach, long.MinValue));
                int end = ~Array.BinarySearch(keys, (cell, source.Dec + reach, long.MinValue));
                for (int i = first, count = 0; i < end && count < MostNeighbours; i++)
                {
                    if (track.MeanAt(MissionTime.FromJulianYear(rows[i].Source.RefEpoch)).ArcsecTo(directions[i]) <= radiusArcsec)
                    {
                        found(new(keys[i].SourceId, source, SharedTransits: 0));
                        count++;
                    }
                }
            }
        }
    }

    public void Dispose() => Disposal.DisposeAll(earlier, present);

    private double ReachArcsec(in TracedSource source)
    {
        double days = Math.Max(0, Math.Max(source.RefEpoch - firstEpoch, lastEpoch - source.RefEpoch)) * MissionTime.DaysPerYear;
        return Math.Min(LongestReachArcsec, radiusArcsec + source.Track.WanderRadians(days) * Angles.ArcsecPerRadian);
    }
}
