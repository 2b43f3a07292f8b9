using System.Numerics;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The identifiers of a new segment, to be looked for among stored records. Of very many, only their range is kept.
/// </summary>
internal sealed class WantedIds(Job job)
{
    private const int FilterBitsPerId = 128, MostFilterBits = 1 << 25;

    private readonly List<long> ids = [];
    private (long Least, long Greatest) range = (long.MaxValue, long.MinValue);
    private ulong[]? filter;
    private int shift;

    /// <summary>Where the identifiers are hashes: those hold their time, and so can recur only in these windows.</summary>
    public KeySet Windows { get; set; } = KeySet.All;

    public bool AreListed { get; private set; } = true;

    public void Add(long id)
    {
        range = (Math.Min(range.Least, id), Math.Max(range.Greatest, id));
        if (AreListed &= ids.Count < 2L * job.RowBudget)
        {
            ids.Add(id);
        }
    }

    /// <summary>Ends the adding. Call it before <see cref="MayHave"/>.</summary>
    public bool MayBeIn(Batch record) =>
        Windows.Overlaps(record.FirstKey, record.LastKey) && AnyWithin(record.LeastId, record.GreatestId);

    public bool MayBeIn(SegmentRun run) => AnyWithin(run.LeastId, run.GreatestId) && Windows.Overlaps(run.Windows);

    public bool MayHave(long id) => filter is null
        ? id >= range.Least && id <= range.Greatest
        : BitOf(id) is var bit && (filter[bit >> 6] >> bit & 1) != 0 && ids.BinarySearch(id) >= 0;

    private bool AnyWithin(long least, long greatest)
    {
        if (least > range.Greatest || greatest < range.Least || range.Least > range.Greatest)
        {
            return false;
        }

        if (AreListed && filter is null)
        {
            Index();
        }

        return !AreListed || ids.BinarySearch(least) is var at && (at >= 0 || ids[~at] <= greatest);
    }

    private int BitOf(long id) => (int)((ulong)id * 0x9E3779B97F4A7C15 >> shift);

    private void Index()
    {
        ids.Sort();
        int bits = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp((long)ids.Count * FilterBitsPerId, 64, MostFilterBits));
        (filter, shift) = (new ulong[bits / 64], 64 - BitOperations.Log2((uint)bits));
        foreach (int bit in ids.Select(BitOf))
        {
            filter[bit >> 6] |= 1UL << bit;
        }
    }
}
