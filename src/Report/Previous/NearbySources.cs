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

    private readonly Spill<(long Cell, Star Star)> earlier = new(scratchFolder), present = new(scratchFolder);
    private readonly List<long> cells = [];
    private double firstEpoch = 3000, lastEpoch = 1000;

    /// <summary>All earlier sources come before the first present one.</summary>
    public void AddEarlier(in Star star)
    {
        (firstEpoch, lastEpoch) = (Math.Min(firstEpoch, star.RefEpoch), Math.Max(lastEpoch, star.RefEpoch));
        long cell = Healpix.CellOf(star.Ra, star.Dec, Order);
        earlier.Add(cell, (cell, star));
    }

    public void AddPresent(in Star star)
    {
        cells.Clear();
        double reach = ReachArcsec(star);
        if (Healpix.ArcsecToEdge(star.Ra, star.Dec, Order) > reach)
        {
            cells.Add(Healpix.CellOf(star.Ra, star.Dec, Order));
        }
        else
        {
            Healpix.CellsNear(star.Direction, reach, Order, cells);
        }

        foreach (long cell in cells)
        {
            present.Add(cell, (cell, star));
        }
    }

    public void Pair(Action<Neighbour> found)
    {
        for (int bucket = 0; bucket < Spill<Star>.Buckets; bucket++)
        {
            var rows = earlier.Rows(bucket);
            (long Cell, double Dec, long SourceId)[] keys =
                Array.ConvertAll(rows, row => (row.Cell, row.Star.Dec, row.Star.SourceId));
            Array.Sort(keys, rows);
            var directions = Array.ConvertAll(rows, row => row.Star.Direction);
            foreach (var (cell, star) in present.Rows(bucket))
            {
                var (track, reach) = (star.Track, ReachArcsec(star) / 3600);
                int first = ~Array.BinarySearch(keys, (cell, star.Dec - reach, long.MinValue));
                int end = ~Array.BinarySearch(keys, (cell, star.Dec + reach, long.MinValue));
                for (int i = first, count = 0; i < end && count < MostNeighbours; i++)
                {
                    if (track.MeanAt(MissionTime.FromJulianYear(rows[i].Star.RefEpoch)).ArcsecTo(directions[i]) <= radiusArcsec)
                    {
                        found(new(keys[i].SourceId, star, SharedTransits: 0));
                        count++;
                    }
                }
            }
        }
    }

    public void Dispose()
    {
        earlier.Dispose();
        present.Dispose();
    }

    private double ReachArcsec(in Star star)
    {
        double days = Math.Max(0, Math.Max(star.RefEpoch - firstEpoch, lastEpoch - star.RefEpoch)) * MissionTime.DaysPerYear;
        return Math.Min(LongestReachArcsec, radiusArcsec + star.Track.WanderRadians(days) * Angles.ArcsecPerRadian);
    }
}
