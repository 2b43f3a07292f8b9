using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Gaia.Xm.Report;

/// <summary>How often each whole number came up. It is exact, so bins and percentiles can be chosen at the end.</summary>
internal sealed class Frequencies(int commonBelow = 4096)
{
    private readonly long[] common = new long[commonBelow];
    private readonly Dictionary<int, long> rare = [];

    public long Total => Entries.Sum(entry => entry.Count);

    public int Largest => Entries.LastOrDefault().Value;

    private IEnumerable<(int Value, long Count)> Entries =>
        common.Select((count, value) => (value, count)).Where(entry => entry.count > 0)
            .Concat(rare.OrderBy(entry => entry.Key).Select(entry => (entry.Key, entry.Value)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int value, int times = 1)
    {
        if ((uint)value < (uint)common.Length)
        {
            common[value] += times;
        }
        else
        {
            CollectionsMarshal.GetValueRefOrAddDefault(rare, value, out _) += times;
        }
    }

    /// <summary>How many values are at least <paramref name="from"/> and under <paramref name="to"/>.</summary>
    public long Count(int from, int to = int.MaxValue) =>
        Entries.Where(entry => entry.Value >= from && entry.Value < to).Sum(entry => entry.Count);

    /// <summary>The least value that so many percent of all do not exceed; 0 if there are none.</summary>
    public int Percentile(int percent)
    {
        long wanted = (Total * percent + 99) / 100, seen = 0;
        foreach (var (value, count) in Entries)
        {
            seen += count;
            if (seen >= wanted)
            {
                return value;
            }
        }

        return 0;
    }

    /// <summary>Bins that start at these values. The last takes all that lie beyond.</summary>
    public Histogram Binned(int[] starts)
    {
        long[] counts = new long[starts.Length];
        foreach (var (value, count) in Entries)
        {
            int found = Array.BinarySearch(starts, value);
            counts[Math.Max(0, found < 0 ? ~found - 1 : found)] += count;
        }

        return new(starts, counts);
    }

    /// <summary>At most about fifty even bins of a round width, which leave a thin tail to the last.</summary>
    public Histogram EvenBins(int reachAtLeast)
    {
        int reach = Math.Max(reachAtLeast, Math.Min(Largest, Percentile(99) * 3 / 2) + 1);
        int width = (int)Math.Max(1, Scale.RoundStep(reach / 50.0));
        return Binned([.. Enumerable.Range(0, (reach - 1) / width + 2).Select(bin => bin * width)]);
    }
}
