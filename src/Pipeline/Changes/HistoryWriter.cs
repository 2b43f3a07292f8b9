using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Numbers changes, and appends them to the history in records that fit a message.</summary>
internal sealed class HistoryWriter(ITransport transport, History before) : IDisposable
{
    private static readonly int RowBytes = Unsafe.SizeOf<SolvedSource>() + Unsafe.SizeOf<Change>();

    private readonly List<(Task<RecordAddress> Address, Batch Content)> written = [];
    private readonly ChangeBatch batch = new() { First = before.Last + 1 };
    private int key = before.FingerprintAt(transport, before.Last)!.Value;

    public long Last => batch.Last;

    public void Add(ChangeKind kind, in SolvedSource source, ReadOnlySpan<long> successors = default, bool ofFormat1 = false)
    {
        int bytes = (batch.Changes.Count + 1) * RowBytes + (batch.Successors.Count + successors.Length) * sizeof(long);
        if (bytes > Topics.MaxValueBytes - 4096 || ofFormat1 != batch.IsOfFormat1)
        {
            Flush();
            batch.IsOfFormat1 = ofFormat1;
        }

        batch.Add(kind, source, successors);
    }

    /// <summary>Waits until the transport has placed every record.</summary>
    public Batch[] Finish()
    {
        Flush();
        return [.. written.Select(record => record.Content with { Address = record.Address.GetAwaiter().GetResult() })];
    }

    public void Dispose() => batch.Dispose();

    private void Flush()
    {
        if (batch.Changes.Count > 0)
        {
            using var bytes = new PooledList<byte>(batch.Changes.Count * RowBytes);
            batch.Write(new AvroWriter(bytes));
            key = (int)(XxHash3.HashToUInt64(bytes.Span, seed: key) & int.MaxValue);
            written.Add(
                (transport.Append(Topic.History, key, bytes.Span), new(default, key, batch.Changes.Count, batch.First, Last)));
            batch.SkipThrough(Last);
        }
    }
}
