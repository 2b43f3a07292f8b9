using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>Hands out one group's new identifiers. Where two ask for the same, the first to ask has it.</summary>
internal sealed class NewIdentifiers(int generation)
{
    private const int RoomKept = 64;

    /// <summary>For each slot that is taken, a later one to try.</summary>
    private Dictionary<long, long> taken = [];

    /// <summary>Starts a group, whose catalogue sources' identifiers are not to be given.</summary>
    public void Start(ReadOnlySpan<Source> candidates)
    {
        // Clearing costs as much as the largest group so far, which every small one would then pay.
        taken = taken.Count > RoomKept ? [] : taken;
        taken.Clear();
        foreach (ref readonly var candidate in candidates)
        {
            long slot = SourceIds.SlotIn(candidate.SourceId);
            if (SourceIds.Compose(slot, generation) == candidate.SourceId)
            {
                taken[slot] = SourceIds.SlotAfter(slot);
            }
        }
    }

    public long Next(in Detection earliest)
    {
        long wanted = SourceIds.SlotOf(earliest), free = wanted;
        while (taken.TryGetValue(free, out long later))
        {
            free = later;
        }

        // Every slot passed on the way now points beyond the run, so a heap of clusters on one spot stays near-linear.
        long beyond = SourceIds.SlotAfter(free);
        while (wanted != free)
        {
            long passed = wanted;
            wanted = taken[passed];
            taken[passed] = beyond;
        }

        taken[free] = beyond;
        return SourceIds.Compose(free, generation);
    }
}
