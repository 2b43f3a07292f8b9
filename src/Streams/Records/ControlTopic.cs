using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>A message of the control topic: a control record, or a part of a long one.</summary>
internal sealed record ControlMessage(long Token, int Part, int Parts, string Kind, byte[] Body)
{
    public static ControlMessage Blank { get; } = new(0, 0, 0, "", []);

    /// <summary>Whether a message has one of our kinds about where ours do. Those of format 1 have no other mark.</summary>
    public static bool NamesAKind(byte[]? message) => message is not null && ControlRecord.Kinds.Keys.Any(kind =>
        message.AsSpan(0, Math.Min(message.Length, 48)).IndexOf([(byte)(2 * kind.Length), .. Encoding.ASCII.GetBytes(kind)]) >= 0);

    public ControlMessage Walk(AvroWalker avro)
    {
        avro.Format();
        return new(
            avro.Long("token", Token,
                "Random, and the same in all parts of a record. A record counts once, when its last part arrives."),
            avro.Int("part", Part, "Counts from 0."),
            avro.Int("parts", Parts, "How many there are."),
            avro.Text("kind", Kind, "The record's schema is control/KIND.avsc."),
            avro.Bytes("body", Body, "Joined in order, the parts are the record in Avro's binary encoding."));
    }
}

/// <summary>Writes control records in parts that fit a message, and reads each one back whole and once.</summary>
internal sealed class ControlTopic(ITransport transport)
{
    private readonly Dictionary<long, byte[]?[]> partial = [];
    private readonly HashSet<long> whole = [];

    public void Commit(ControlRecord record)
    {
        using var buffer = new PooledList<byte>();
        record.Walk(new AvroWriter(buffer));
        byte[][] parts = [.. buffer.Span.ToArray().Chunk(Topics.MaxValueBytes - 256)];
        long token = Random.Shared.NextInt64();
        for (int part = 0; part < parts.Length; part++)
        {
            buffer.Clear();
            new ControlMessage(token, part, parts.Length, record.Kind, parts[part]).Walk(new AvroWriter(buffer));
            parts[part] = buffer.Span.ToArray();
        }

        transport.Commit(parts);
    }

    public List<ControlRecord> ReadNew()
    {
        var records = new List<ControlRecord>();
        using var buffer = new PooledList<byte>();
        foreach (var (offset, value) in transport.ReadControl())
        {
            buffer.Clear();
            buffer.Add(value);
            var avro = new AvroReader(buffer, $"topic {Topics.Control}, offset {offset}");
            var message = ControlMessage.Blank.Walk(avro);
            if (whole.Contains(message.Token))
            {
                continue;
            }

            if (!ControlRecord.Kinds.TryGetValue(message.Kind, out var blank) || message.Part < 0 || message.Part >= message.Parts)
            {
                throw avro.Damaged();
            }

            var parts =
                partial.TryGetValue(message.Token, out var known) ? known : partial[message.Token] = new byte[message.Parts][];
            parts[message.Part] = message.Body;
            if (Array.IndexOf(parts, null) < 0)
            {
                buffer.Clear();
                Array.ForEach(parts, part => buffer.Add(part));
                avro.Position = 0;
                records.Add(blank.Walk(avro) with { Version = avro.Version });
                whole.Add(message.Token);
                partial.Remove(message.Token);
            }
        }

        return records;
    }
}
