using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The records of a cycle's changes, in order, the older ones in pages. Each entry's range of identifiers is its range of
/// sequences, and its last key is a hash of its changes and of all before them.
/// </summary>
internal readonly record struct History(Batch[] Entries)
{
    public static History Empty => new([]);

    /// <summary>The last stored sequence, or 0.</summary>
    public long Last => Entries.Length == 0 ? 0 : Entries[^1].GreatestId;

    /// <summary>
    /// Any records, with each page of a history after all that it holds. A page that has been freed holds nothing.
    /// </summary>
    public static IEnumerable<Batch> Unfold(ITransport transport, IEnumerable<Batch> records) => records.SelectMany(record =>
    {
        try
        {
            return Unfold(transport, IsPage(record) ? LedgerPage.Read(transport, [record]).Changes : []).Append(record);
        }
        catch (RecordGoneException)
        {
            return [record];
        }
    });

    /// <summary>
    /// The changes of a cycle above a sequence. A result of format 1 has stored none, so its sources are given as created; the
    /// next round stores just these, before its own.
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

    /// <summary>
    /// Tells this history from any other, as far as the end of one of its records; null for a sequence that ends none.
    /// </summary>
    public int? FingerprintAt(ITransport transport, long sequence) => sequence == 0 ? 0
        : (Array.FindLast(Entries, entry => entry.GreatestId == sequence) ?? After(transport, sequence - 1).FirstOrDefault())
            is { } record && record.GreatestId == sequence ? record.LastKey : null;

    /// <summary>The records that end after a sequence.</summary>
    public IEnumerable<Batch> After(ITransport transport, long sequence) =>
        Entries.Where(entry => entry.GreatestId > sequence).SelectMany(
            entry => IsPage(entry)
                ? new History(LedgerPage.Read(transport, [entry]).Changes).After(transport, sequence)
                : [entry]);

    public History With(Batch[] more) => new([.. Entries, .. more]);

    private static bool IsPage(Batch entry) => entry.Address.Topic == Topic.Ledger;

    private static IEnumerable<ChangeBatch> OfFormat1(ITransport transport, Cycle cycle)
    {
        var (result, next) = (new StoredResult(transport, cycle), 1L);
        foreach (var portion in Enumerable.Range(0, Stages.Levels + 1).SelectMany(level => result.Portions(level, KeySet.All, 1)))
        {
            using var solution = result.Load(portion);
            var batch = new ChangeBatch { First = next, IsOfFormat1 = true, Fingerprint = -1 };
            batch.Sources.Add(solution.Sources.Span);
            batch.Changes.Reset(solution.Sources.Count, new() { Kind = ChangeKind.Created });
            next += solution.Sources.Count;
            yield return batch;
        }
    }

    private IEnumerable<ChangeBatch> Stored(ITransport transport, long since)
    {
        using var bytes = new PooledList<byte>();
        foreach (var record in After(transport, since))
        {
            transport.Read(record.Address, bytes);
            var batch = ChangeBatch.Read(new AvroReader(bytes, record));
            batch.Fingerprint = record.LastKey;
            yield return batch;
        }
    }
}
