using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The detections from which a survey is learnt: a function of the set of them alone. The sky is cut into regions, ranked by a hash,
/// and the first regions each give a compact patch: their first rows in the order of HEALPix.
/// </summary>
/// <param name="lastDay">Later detections are left out.</param>
internal sealed class Sample(ITransport transport, IReadOnlyList<Batch> candidates, SurveyKind survey, int lastDay, int size)
{
    /// <summary>A region is 16 cells, 1.8° wide.</summary>
    private const int RegionShift = 4, FewestRegions = 6;

    /// <summary>The rank of the last region that was drawn on; the highest if the sample is not full, so that any new row counts.</summary>
    public long End { get; private set; } = long.MaxValue;

    public static bool DrawsOn(KeySet cells, long end) => RegionsOf(cells).Any(region => RankOf(region) <= end);

    /// <summary>In time order.</summary>
    public Detection[] Draw()
    {
        int[] regions = [.. RegionsOf(KeySet.Of(candidates.Select(batch => new KeyRange(batch.FirstKey, batch.LastKey)))).OrderBy(RankOf)];
        var corners = new List<Detection[]>();
        int quota = size / FewestRegions + 1, taken = 0;

        // Regions are read in growing lots, since a thin sky needs many and keeps them in shared records.
        for (int start = 0, count = FewestRegions; start < regions.Length && taken < size; start += count, count *= 3)
        {
            int[] lot = regions[start..Math.Min(start + count, regions.Length)];
            var rows = Read(lot, quota);
            foreach (int region in lot.TakeWhile(_ => taken < size))
            {
                corners.Add(rows[region]);
                taken += rows[region].Length;
                End = taken < size ? End : RankOf(region);
            }
        }

        // A survey of a few full regions gives more from each.
        int[] full = [.. regions.Zip(corners).Where(pair => pair.Second.Length == quota).Select(pair => pair.First)];
        if (taken < size && full.Length > 0)
        {
            corners.RemoveAll(corner => corner.Length == quota);
            var more = Read(full, quota + (size - taken) / full.Length);
            corners.AddRange(full.Select(region => more[region]));
        }

        Detection[] sample = [.. corners.SelectMany(corner => corner)];
        Array.Sort(sample, Detection.CompareByTime);
        return sample;
    }

    private static long RankOf(int region) => (long)(Hashing.Mix((long)region) >> 2);

    private static IEnumerable<int> RegionsOf(KeySet cells) => cells.Ranges
        .SelectMany(range => Enumerable.Range(range.First >> RegionShift, (range.Last >> RegionShift) - (range.First >> RegionShift) + 1))
        .Distinct();

    private Dictionary<int, Detection[]> Read(int[] regions, int quota)
    {
        // Rows beyond a bound are dropped as they are read. If withdrawals then leave too few, it is done again with more room.
        for (int room = quota + quota / 8; ; room *= 2)
        {
            var corners = regions.ToDictionary(region => region, _ => new Corner(room));
            var keys = KeySet.Of(regions.Select(region => new KeyRange(region << RegionShift, ((region + 1) << RegionShift) - 1)));
            var wanted = candidates.Overlapping(keys).Where(batch => batch.FirstKey >> RegionShift != batch.LastKey >> RegionShift
                || corners[batch.FirstKey >> RegionShift].MayTake(batch.FirstKey));
            foreach (var batch in wanted)
            {
                transport.Scan([batch], RowLayouts.Detections, keys, found => Add(found, corners));
            }

            var rows = corners.ToDictionary(pair => pair.Key, pair => pair.Value.First(quota));
            if (rows.All(pair => pair.Value.Length == quota || !corners[pair.Key].IsBounded))
            {
                return rows;
            }
        }
    }

    private void Add(KeyedRows<Detection> found, Dictionary<int, Corner> corners)
    {
        Corner? corner = null;
        for (int i = 0; i < found.Count; i++)
        {
            corner = corner is not null && found.Keys[i] == found.Keys[i - 1] ? corner : corners[found.Keys[i] >> RegionShift];
            ref var row = ref found.Rows[i];
            if (row.Survey == survey && row.Verdict == RejectReason.None && corner.MayTake(found.Keys[i]) && Stages.DayOf(row.Time) <= lastDay)
            {
                corner.Add(row);
            }
        }
    }

    /// <summary>The first rows of one region by place, and on one spot by time.</summary>
    private sealed class Corner(int room)
    {
        private readonly List<Detection> rows = [];
        private readonly List<Place> places = [];
        private Place bound = new(long.MaxValue, 0, 0);

        public bool IsBounded => bound.Cell != long.MaxValue;

        public bool MayTake(int cell) => cell <= bound.Cell >> (2 * (Healpix.MaxOrder - Stages.CellOrder));

        public void Add(in Detection row)
        {
            var place = PlaceOf(row);
            if (place.CompareTo(bound) <= 0)
            {
                rows.Add(row);
                places.Add(place);
            }

            if (rows.Count >= 3 * room && rows.Count % room == 0)
            {
                Trim(room);
            }
        }

        public Detection[] First(int count)
        {
            using var versions = new Versions();
            using var current = new PooledList<Detection>();
            versions.Resolve([.. rows], [], current);
            rows.Clear();
            rows.AddRange(current.Span);
            places.Clear();
            places.AddRange(rows.Select(row => PlaceOf(row)));
            var limit = bound;
            Trim(count);
            bound = limit;
            return [.. rows];
        }

        private static Place PlaceOf(in Detection row) => new(Healpix.CellOf(row.Ra, row.Dec, Healpix.MaxOrder), row.Time, row.TransitId);

        /// <summary>Keeps the order of the rows, by which a later one outranks an earlier.</summary>
        private void Trim(int count)
        {
            if (rows.Count > count)
            {
                long[] cells = [.. places.Select(place => place.Cell)];
                Array.Sort(cells);
                int before = Array.IndexOf(cells, cells[count - 1]), at = 0;
                bound = places.Where(place => place.Cell == cells[before]).Order().ElementAt(count - 1 - before);
                rows.RemoveAll(_ => places[at++].CompareTo(bound) > 0);
                places.RemoveAll(place => place.CompareTo(bound) > 0);
            }
        }
    }

    private readonly record struct Place(long Cell, double Time, long Id) : IComparable<Place>
    {
        public int CompareTo(Place other) =>
            Cell != other.Cell ? Cell.CompareTo(other.Cell) : Time != other.Time ? Time.CompareTo(other.Time) : Id.CompareTo(other.Id);
    }
}
