using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// The control records of a dump as one, so that all of them count or none. It counts only in an empty workspace.
/// </summary>
internal sealed record Restored : ControlRecord
{
    /// <summary>Random, so that a restore can tell whether it was the one that counted.</summary>
    public long Token { get; private init; }

    private byte[] Messages { get; init; } = [];

    public override string Kind => "restored";

    public override IEnumerable<Batch> Batches => Records().SelectMany(record => record.Batches);

    /// <param name="move">Gives the new address of each data record.</param>
    public static Restored Of(IEnumerable<ControlRecord> records, Func<RecordAddress, RecordAddress> move)
    {
        using var bytes = new PooledList<byte>();
        foreach (var record in records)
        {
            Write(record, bytes, move);
        }

        return new() { Token = Random.Shared.NextInt64(), Messages = bytes.Span.ToArray() };
    }

    /// <summary>Adds a record as a message of one part, in the format in which it was written.</summary>
    public static void Write(ControlRecord record, PooledList<byte> to, Func<RecordAddress, RecordAddress>? move = null)
    {
        using var body = new PooledList<byte>();
        record.Walk(new AvroWriter(body) { Version = record.Version, Move = move });
        new ControlMessage(0, 0, 1, record.Kind, body.Span.ToArray()).Walk(new AvroWriter(to) { Version = record.Version });
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static ControlRecord Read(AvroReader avro)
    {
        var message = ControlMessage.Blank.Walk(avro);
        avro.Position -= message.Body.Length;
        return (Kinds.GetValueOrDefault(message.Kind) ?? throw avro.Damaged()).Walk(avro) with { Version = avro.Version };
    }

    public IEnumerable<ControlRecord> Records()
    {
        using var bytes = new PooledList<byte>();
        bytes.Add(Messages);
        for (var avro = new AvroReader(bytes, $"the start of topic {Topics.Control}"); avro.Position < bytes.Count;)
        {
            yield return Read(avro);
        }
    }

    public override ControlRecord Walk(AvroWalker avro) => new Restored
    {
        Token = avro.Long("token", Token, "Random."),
        Messages = avro.Bytes("messages", Messages, "One after another, each a whole record as in control.avsc."),
    };
}
