using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Reads groups from a log of solutions. Of the entries for one group, or for one detection in no group, the last stands.
/// </summary>
internal static class StoredGroups
{
    /// <summary>Everything in some records, as it was written.</summary>
    public static Solution AsWritten(ITransport transport, IEnumerable<Batch> records)
    {
        var solution = new Solution();
        using var bytes = new PooledList<byte>();
        foreach (var batch in records)
        {
            Add(transport, batch, bytes, solution);
        }

        return solution;
    }

    /// <summary>The groups of some places, in the result's order: by place, and then by earliest detection.</summary>
    /// <param name="records">Oldest first.</param>
    /// <param name="takenBack">Is given the entries that take back something of older records.</param>
    public static Solution Current(ITransport transport, IEnumerable<Batch> records, KeySet places, Solution? takenBack = null)
    {
        var near = records.Overlapping(places);
        bool onlyGives = !near.Exists(batch => batch.TakesBack);
        var (all, entries, offsets) = (new Solution(), new List<Entry>(), new List<(ExposureOffset Offset, bool TakesBack)>());
        using var takesBack = new PooledList<bool>();
        using var bytes = new PooledList<byte>();
        foreach (var batch in onlyGives ? [.. near.OrderBy(batch => batch.FirstKey)] : near)
        {
            Add(transport, batch, bytes, all);
            takesBack.Extend(all.Groups.Count - takesBack.Count).Fill(batch.TakesBack);
            foreach (var offset in all.Offsets.Span[offsets.Count..])
            {
                offsets.Add((offset, batch.TakesBack));
            }
        }

        if (onlyGives && IsInOrder(all, places))
        {
            return all;
        }

        int index = 0;
        foreach (var group in all)
        {
            List(group, takesBack[index++], places, entries);
        }

        entries.Sort();
        var current = new Solution();
        for (int i = 0; i < entries.Count; i++)
        {
            if (i + 1 == entries.Count || entries[i].Name != entries[i + 1].Name)
            {
                entries[i].CopyTo(entries[i].TakesBack ? takenBack : current);
            }
        }

        // A place's offsets are taken back and given all together.
        foreach (var place in offsets.Where(each => places.Contains(each.Offset.Place))
            .GroupBy(each => each.Offset.Place).OrderBy(place => place.Key))
        {
            var (rows, cut) = (place.ToList(), place.ToList().FindLastIndex(each => each.TakesBack));
            takenBack?.Offsets.Add(cut < 0 ? [] : [rows[cut].Offset]);
            rows[(cut + 1)..].ForEach(each => current.Offsets.Add(each.Offset));
        }

        all.Dispose();
        return current;
    }

    private static void Add(ITransport transport, Batch batch, PooledList<byte> bytes, Solution into)
    {
        transport.Read(batch.Address, bytes);
        SolutionRecord.Read(new AvroReader(bytes, batch), into);
    }

    private static Name NameOf(in GroupHeader group) => new(group.Place, !group.IsGroup, group.FirstTime, group.FirstTransitId);

    private static bool IsInOrder(Solution solution, KeySet places)
    {
        var groups = solution.Groups.Span;
        for (int i = 0; i < groups.Length; i++)
        {
            bool samePlace = i > 0 && groups[i - 1].Place == groups[i].Place;
            if ((!samePlace && !places.Contains(groups[i].Place))
                || (i > 0 && NameOf(groups[i - 1]).CompareTo(NameOf(groups[i])) >= 0))
            {
                return false;
            }
        }

        return solution.Offsets.Span.ToArray().All(offset => places.Contains(offset.Place));
    }

    private static void List(in SolvedGroup group, bool takesBack, KeySet places, List<Entry> entries)
    {
        for (int row = 0; places.Contains(group.Header.Place) && row < (group.Header.IsGroup ? 1 : group.Rejected.Length); row++)
        {
            var name = group.Header.IsGroup
                ? NameOf(group.Header)
                : NameOf(group.Header) with { Id = group.Rejected[row].TransitId };
            entries.Add(new(name, entries.Count, takesBack, group, row));
        }
    }

    private readonly record struct Name(int Place, bool IsLoose, double Time, long Id) : IComparable<Name>
    {
        public int CompareTo(Name other) => Place != other.Place ? Place.CompareTo(other.Place)
            : IsLoose != other.IsLoose ? IsLoose.CompareTo(other.IsLoose)
            : Time != other.Time ? Time.CompareTo(other.Time)
            : Id.CompareTo(other.Id);
    }

    /// <summary>A group; or one row of a place's detections that are in no group.</summary>
    private sealed record Entry(Name Name, int Age, bool TakesBack, SolvedGroup Group, int Row) : IComparable<Entry>
    {
        public int CompareTo(Entry? other) => Name.CompareTo(other!.Name) is var order and not 0 ? order : Age - other.Age;

        public void CopyTo(Solution? solution)
        {
            if (solution is not null && !Name.IsLoose)
            {
                solution.Add(Group);
            }
            else if (solution is not null)
            {
                if (solution.Groups.Span is not [.., { IsGroup: false } last] || last.Place != Name.Place)
                {
                    solution.Groups.Add(Group.Header with { Rejected = 0 });
                }

                solution.Groups.Span[^1].Rejected++;
                solution.Rejected.Add(Group.Rejected[Row]);
            }
        }
    }
}
