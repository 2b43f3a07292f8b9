using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>A message of a subscription that gave no detections, and why.</summary>
public sealed record SetAside(int Partition, long Offset, string Reason, byte[] Value)
{
    /// <summary>What is kept of a longer message, and of a longer reason.</summary>
    public const int KeptBytes = 800_000, KeptLetters = 2000;
}

/// <summary>
/// The record of the topic <c>set-aside</c>: as many messages as fit, so that a wrong topic does not swell the ledger.
/// </summary>
public static class SetAsideRecord
{
    public static SetAside[] Walk(AvroWalker avro, IReadOnlyList<SetAside> messages)
    {
        avro.Format();
        byte[][] texts = [.. messages.Select(message => Encoding.UTF8.GetBytes(message.Reason))];
        var rows = avro.Table<Row>("messages", Row.Layout, [.. messages.Select((message, i) => new Row
        {
            Partition = message.Partition, Offset = message.Offset, Reason = texts[i].Length, Value = message.Value.Length,
        })], "Where each was in the topic that its segment names.");
        byte[] reasons = avro.Bytes("reasons", Joined(texts), "Their reasons in UTF-8, end to end.");
        byte[] values = avro.Bytes("values", Joined(messages.Select(message => message.Value)), "Their values, end to end.");
        int reason = 0, value = 0;
        return Array.ConvertAll(rows, row => new SetAside(
            row.Partition, row.Offset, Encoding.UTF8.GetString(reasons[reason..(reason += row.Reason)]),
            values[value..(value += row.Value)]));
    }

    public static Batch[] Write(ITransport transport, IEnumerable<SetAside> messages)
    {
        var (written, part, size) = (new List<Batch>(), new List<SetAside>(), 0);
        foreach (var message in messages)
        {
            int bytes = 32 + Encoding.UTF8.GetByteCount(message.Reason) + message.Value.Length;
            if (size + bytes > Topics.MaxValueBytes - 256)
            {
                Flush();
            }

            part.Add(message);
            size += bytes;
        }

        Flush();
        return [.. written];

        void Flush()
        {
            if (part.Count > 0)
            {
                using var bytes = new PooledList<byte>();
                Walk(new AvroWriter(bytes), part);
                written.Add(new(transport.Append(Topic.SetAside, 0, bytes.Span).GetAwaiter().GetResult(), 0, part.Count));
                (part, size) = ([], 0);
            }
        }
    }

    public static SetAside[] Read(ITransport transport, Batch batch)
    {
        using var bytes = new PooledList<byte>();
        transport.Read(batch.Address, bytes);
        return Walk(new AvroReader(bytes, batch), []);
    }

    private static byte[] Joined(IEnumerable<byte[]> parts)
    {
        using var all = new PooledList<byte>();
        foreach (byte[] part in parts)
        {
            all.Add(part);
        }

        return all.Span.ToArray();
    }

    private struct Row
    {
        public static readonly Layout<Row> Layout = Describe(default);

        public long Offset;
        public int Partition, Reason, Value;

        private static Layout<Row> Describe(Row r) => new("Messages", "Messages that were set aside.",
        [
            StoredColumn.Of(ref r, ref r.Partition, "partition", "Its partition."),
            StoredColumn.Of(ref r, ref r.Offset, "offset", "Its offset."),
            StoredColumn.Of(ref r, ref r.Reason, "reason_length", "The bytes of its reason."),
            StoredColumn.Of(
                ref r, ref r.Value, "value_length", $"The bytes of its value; at most the first {SetAside.KeptBytes}."),
        ]);
    }
}
