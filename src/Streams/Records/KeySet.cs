namespace Gaia.Xm.Streams;

/// <summary>Keys from First to Last, both included.</summary>
public record struct KeyRange(int First, int Last)
{
    public int First = First, Last = Last;
}

/// <summary>A set of time windows or HEALPix cells, as sorted ranges that do not touch.</summary>
public sealed class KeySet
{
    private KeySet(KeyRange[] ranges) => Ranges = ranges;

    public static KeySet Empty { get; } = new([]);

    public static KeySet All { get; } = Of(0, int.MaxValue);

    public KeyRange[] Ranges { get; }

    public bool IsEmpty => Ranges.Length == 0;

    public long Count => Ranges.Sum(range => (long)range.Last - range.First + 1);

    /// <summary>Ascending.</summary>
    public IEnumerable<int> Keys
    {
        get
        {
            foreach (var range in Ranges)
            {
                for (int key = range.First; key <= range.Last; key++)
                {
                    yield return key;
                }
            }
        }
    }

    public static KeySet Of(int first, int last) => new([new(first, last)]);

    public static KeySet Of(IEnumerable<int> keys) => Of(keys.Select(key => new KeyRange(key, key)));

    /// <summary>The union of any ranges.</summary>
    public static KeySet Of(IEnumerable<KeyRange> ranges)
    {
        var packed = new List<long>();
        foreach (var range in ranges)
        {
            packed.Add(((long)range.First << 32) | (uint)range.Last);
        }

        packed.Sort();
        var merged = new KeyRange[packed.Count];
        int count = 0;
        foreach (long pair in packed)
        {
            var (first, last) = ((int)(pair >> 32), (int)pair);
            if (count > 0 && first - 1 <= merged[count - 1].Last)
            {
                merged[count - 1].Last = Math.Max(last, merged[count - 1].Last);
            }
            else
            {
                merged[count++] = new(first, last);
            }
        }

        return new(merged[..count]);
    }

    public static KeySet Walk(AvroWalker avro, string name, KeySet keys, string doc) =>
        Of(avro.Table(name, RowLayouts.KeyRanges, keys.Ranges, doc));

    public KeySet Union(KeySet other) => other.IsEmpty ? this : IsEmpty ? other : Of([.. Ranges, .. other.Ranges]);

    public bool Contains(int key) => Overlaps(key, key);

    public bool Overlaps(int first, int last) => IndexFrom(first) is var at && at < Ranges.Length && Ranges[at].First <= last;

    public bool Overlaps(KeySet other) => other.Ranges.Length > Ranges.Length
        ? other.Overlaps(this)
        : Array.Exists(other.Ranges, range => Overlaps(range.First, range.Last));

    public KeySet Within(int first, int last)
    {
        int start = IndexFrom(first), end = start;
        while (end < Ranges.Length && Ranges[end].First <= last)
        {
            end++;
        }

        var ranges = Ranges[start..end];
        if (ranges.Length > 0)
        {
            ranges[0].First = Math.Max(ranges[0].First, first);
            ranges[^1].Last = Math.Min(ranges[^1].Last, last);
        }

        return new(ranges);
    }

    public KeySet Map(Func<KeyRange, KeyRange> map)
    {
        var mapped = new KeyRange[Ranges.Length];
        for (int i = 0; i < mapped.Length; i++)
        {
            mapped[i] = map(Ranges[i]);
        }

        return Of(mapped);
    }

    /// <summary>The first range that ends at or after a key.</summary>
    private int IndexFrom(int key)
    {
        int low = 0, high = Ranges.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = Ranges[middle].Last < key ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
