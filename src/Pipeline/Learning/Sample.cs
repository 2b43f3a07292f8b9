using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The detections from which a survey is learnt: a function of the set of them alone. The sky is cut into regions, ranked by a
/// hash, and each of the first gives a <see cref="Corner"/>.
/// </summary>
/// <param name="lastDay">Later detections are left out.</param>
internal sealed class Sample(ITransport transport, IReadOnlyList<Batch> candidates, SurveyKind survey, int lastDay, int size)
{
    /// <summary>A region is 16 cells, 1.8° wide.</summary>
    private const int RegionShift = 4, Regions = (12 << (2 * Stages.CellOrder)) >> RegionShift, FewestRegions = 6;

    /// <summary>By region: those that are being read.</summary>
    private readonly Corner?[] corners = new Corner?[Regions];

    /// <summary>
    /// The rank of the last region that was drawn on; the highest if the sample is not full, so that any new row counts.
    /// </summary>
    public long End { get; private set; } = long.MaxValue;

    public static bool DrawsOn(KeySet cells, long end) => Ranked(cells) is [var first, ..] && first <= end;

    /// <summary>In time order.</summary>
    public Detection[] Draw()
    {
        var ranks = Ranked(KeySet.Of(candidates.Select(batch => new KeyRange(batch.FirstKey, batch.LastKey))));
        var parts = new List<Detection[]>();
        int quota = size / FewestRegions + 1, taken = 0;

        // Regions are read in growing lots, since a thin sky needs many and keeps them in shared records.
        for (int start = 0, count = FewestRegions; start < ranks.Count && taken < size; start += count, count *= 3)
        {
            foreach (var rows in Read(ranks[start..Math.Min(start + count, ranks.Count)], quota))
            {
                if (taken < size)
                {
                    End = (taken += rows.Length) < size ? End : ranks[parts.Count];
                    parts.Add(rows);
                }
            }
        }

        // A survey of a few full regions gives more from each.
        var full = new List<long>();
        for (int part = 0; part < parts.Count && taken < size; part++)
        {
            if (parts[part].Length == quota)
            {
                full.Add(ranks[part]);
                parts[part] = [];
            }
        }

        parts.AddRange(full.Count > 0 ? Read(full, quota + (size - taken) / full.Count) : []);
        using PooledList<Detection> all = new(), sorted = new();
        using var versions = new CurrentRows();
        parts.ForEach(rows => all.Add(rows));
        versions.Resolve(all.Span, [], sorted);
        return sorted.Span.ToArray();
    }

    /// <summary>
    /// The ranks of the regions that hold some cells, lowest first. A rank is a hash, over the region's number.
    /// </summary>
    private static List<long> Ranked(KeySet cells)
    {
        var ranks = new List<long>();
        long next = 0;
        foreach (var range in cells.Ranges)
        {
            for (next = Math.Max(next, range.First >> RegionShift);
                next <= Math.Min(range.Last >> RegionShift, Regions - 1); next++)
            {
                ranks.Add(((long)(Hashing.Mix(next) >> 18) << 16) | next);
            }
        }

        ranks.Sort();
        return ranks;
    }

    private static int RegionOf(long rank) => (ushort)rank;

    private List<Detection[]> Read(List<long> ranks, int quota)
    {
        // Rows beyond a bound are dropped as they are read. If withdrawals then leave too few, it is done again with more room.
        for (int room = quota + quota / 8; ; room *= 2)
        {
            var ranges = new List<KeyRange>();
            foreach (long rank in ranks)
            {
                corners[RegionOf(rank)] = new(room);
                ranges.Add(new(RegionOf(rank) << RegionShift, ((RegionOf(rank) + 1) << RegionShift) - 1));
            }

            var keys = KeySet.Of(ranges);
            foreach (var batch in candidates.Overlapping(keys))
            {
                int region = batch.FirstKey >> RegionShift;
                if (region != batch.LastKey >> RegionShift || corners[region]!.MayTake(batch.FirstKey))
                {
                    transport.Scan([batch], RowLayouts.Detections, keys, Add);
                }
            }

            var (parts, enough) = (new List<Detection[]>(), true);
            foreach (long rank in ranks)
            {
                using var corner = corners[RegionOf(rank)]!;
                parts.Add(corner.First(quota));
                enough &= parts[^1].Length == quota || !corner.HasDropped;
            }

            if (enough)
            {
                return parts;
            }
        }
    }

    private void Add(KeyedRows<Detection> found)
    {
        for (int i = 0; i < found.Count; i++)
        {
            ref var row = ref found.Rows[i];
            if (corners[found.Keys[i] >> RegionShift] is { } corner && corner.MayTake(found.Keys[i]) && row.Survey == survey
                && row.Verdict == RejectReason.None && Stages.DayOf(row.Time) <= lastDay)
            {
                corner.Add(row);
            }
        }
    }
}
