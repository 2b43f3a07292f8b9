using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The records of a cycle's changes, in order. Each one's range of identifiers is its range of sequences, and its key is a hash of
/// it and of all before it.
/// </summary>
internal readonly record struct History(ArraySegment<Batch> Records)
{
    public static History Empty => new(Array.Empty<Batch>());

    /// <summary>The last stored sequence, or 0.</summary>
    public long Last => Records.Count == 0 ? 0 : Records[^1].GreatestId;

    /// <summary>
    /// The changes of a cycle above a sequence. A result of format 1 has stored none, so its sources are given as created; the next
    /// round stores just these, before its own.
    /// </summary>
    public static IEnumerable<ChangeBatch> Read(ITransport transport, Cycle cycle, long since)
    {
        foreach (var batch in cycle.Solved.IsOfFormat1 ? OfFormat1(transport, cycle) : cycle.History.Stored(transport, since))
        {
            using (batch)
            {
                batch.SkipThrough(since);
                if (batch.Changes.Count > 0)
                {
                    yield return batch;
                }
            }
        }
    }

    /// <summary>Tells this history from any other, as far as the end of one of its records; null for a sequence that ends none.</summary>
    public int? FingerprintAt(long sequence) =>
        CountThrough(sequence) is var count && count == 0 ? (sequence == 0 ? 0 : null)
        : Records[count - 1].GreatestId == sequence ? Records[count - 1].FirstKey : null;

    /// <summary>Histories share one array, each seeing its own start of it.</summary>
    public History With(Batch[] more)
    {
        var all = Records.Array!;
        if (all.Length < Records.Count + more.Length)
        {
            Array.Resize(ref all, 2 * Records.Count + more.Length);
        }

        more.CopyTo(all, Records.Count);
        return new(new(all, 0, Records.Count + more.Length));
    }

    private static IEnumerable<ChangeBatch> OfFormat1(ITransport transport, Cycle cycle)
    {
        var (result, next) = (new StoredResult(transport, cycle), 1L);
        foreach (var portion in Enumerable.Range(0, Stages.Levels + 1).SelectMany(level => result.Portions(level, KeySet.All, 1)))
        {
            using var solution = result.Load(portion);
            var batch = new ChangeBatch { First = next, IsOfFormat1 = true };
            batch.Sources.Add(solution.Sources.Span);
            batch.Changes.Reset(solution.Sources.Count, new() { Kind = ChangeKind.Created });
            next += solution.Sources.Count;
            yield return batch;
        }
    }

    /// <summary>The records that end at or before a sequence.</summary>
    private int CountThrough(long sequence)
    {
        int low = 0, high = Records.Count;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = Records[middle].GreatestId <= sequence ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private IEnumerable<ChangeBatch> Stored(ITransport transport, long since)
    {
        using var bytes = new PooledList<byte>();
        foreach (var record in Records[CountThrough(since)..])
        {
            transport.Read(record.Address, bytes);
            yield return ChangeBatch.Read(new AvroReader(bytes, record));
        }
    }
}
