using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>A message of the control topic: a control record, or a part of a long one.</summary>
public sealed record ControlMessage(long Token, int Part, int Parts, string Kind, byte[] Body)
{
    public static ControlMessage Blank { get; } = new(0, 0, 0, "", []);

    /// <summary>Whether a message has one of our kinds about where ours do. Those of format 1 have no other mark.</summary>
    public static bool NamesAKind(byte[]? message) => message is not null && ControlRecord.Kinds.Keys.Any(kind =>
        message.AsSpan(0, Math.Min(message.Length, 48))
            .IndexOf([(byte)(2 * kind.Length), .. Encoding.ASCII.GetBytes(kind)]) >= 0);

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

/// <summary>Writes control records in parts that fit a message, and reads them back whole, from the last snapshot on.</summary>
public sealed class ControlTopic(ITransport transport)
{
    /// <summary>So many of the last messages nearly always hold a snapshot.</summary>
    private const int FirstLook = 512;

    private readonly Dictionary<long, byte[]?[]> partial = [];
    private bool hasStarted;
    private long lastToken;

    /// <summary>The offset after the last message that was read.</summary>
    public long Next { get; private set; }

    /// <summary>The size of the last snapshot, even a void one.</summary>
    public long SavedBytes { get; private set; }

    /// <summary>That of the records after it.</summary>
    public long UnsavedBytes { get; private set; }

    /// <summary>The last record that this process has committed is a snapshot, and has been read back at its offset.</summary>
    public bool HasSaved { get; private set; }

    public void Commit(ControlRecord record)
    {
        using var buffer = new PooledList<byte>();
        record.Walk(new AvroWriter(buffer));
        byte[][] parts = [.. buffer.Span.ToArray().Chunk(Topics.MaxValueBytes - 256)];
        (lastToken, HasSaved) = (Random.Shared.NextInt64(), false);
        for (int part = 0; part < parts.Length; part++)
        {
            buffer.Clear();
            new ControlMessage(lastToken, part, parts.Length, record.Kind, parts[part]).Walk(new AvroWriter(buffer));
            parts[part] = buffer.Span.ToArray();
        }

        if (record is LedgerSaved saved)
        {
            transport.CommitSnapshot(saved.Offset, parts);
        }
        else
        {
            transport.Commit(parts);
        }
    }

    /// <summary>A void snapshot is left out. A record that was delivered twice is given twice.</summary>
    public List<ControlRecord> ReadOn()
    {
        for (long count = FirstLook; !hasStarted; count *= 4)
        {
            bool isAll = transport.SeekControl(count);
            partial.Clear();
            UnsavedBytes = 0;
            var records = Read();
            if (records.FindLastIndex(record => record is LedgerSaved) is var saved && (hasStarted = isAll || saved >= 0))
            {
                return records[Math.Max(saved, 0)..];
            }
        }

        return Read();
    }

    private List<ControlRecord> Read()
    {
        var records = new List<ControlRecord>();
        using var buffer = new PooledList<byte>();
        foreach (var (offset, value) in transport.ReadControl())
        {
            buffer.Clear();
            buffer.Add(value);
            var avro = new AvroReader(buffer, $"topic {Topics.Control}, offset {offset}");
            var message = ControlMessage.Blank.Walk(avro);
            if (!ControlRecord.Kinds.TryGetValue(message.Kind, out var blank) || message.Part < 0
                || message.Part >= message.Parts)
            {
                throw avro.Damaged();
            }

            var parts =
                partial.TryGetValue(message.Token, out var known) ? known : partial[message.Token] = new byte[message.Parts][];
            (parts[message.Part], Next) = (message.Body, offset + 1);
            if (Array.IndexOf(parts, null) >= 0)
            {
                continue;
            }

            buffer.Clear();
            Array.ForEach(parts, part => buffer.Add(part));
            partial.Remove(message.Token);
            avro.Position = 0;
            var record = blank.Walk(avro) with { Version = avro.Version };
            (SavedBytes, UnsavedBytes) = record is LedgerSaved ? (buffer.Count, 0) : (SavedBytes, UnsavedBytes + buffer.Count);
            if (record is not LedgerSaved saved)
            {
                records.Add(record);
            }
            else if (saved.Offset + parts.Length == Next)
            {
                // Whoever starts here has not seen the parts before it, so they are void for everybody.
                partial.Clear();
                records.Add(record);
                HasSaved |= message.Token == lastToken;
            }
        }

        return records;
    }
}
