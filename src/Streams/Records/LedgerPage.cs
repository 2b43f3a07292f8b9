using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// Entries of the ledger's two lists that never stop growing: the segments, and the records of a cycle's changes. An entry may
/// itself stand for a page. A page in the topic never changes, and holds entries of one list.
/// </summary>
public sealed record LedgerPage
{
    public SegmentRun[] Segments { get; init; } = [];

    public Batch[] Changes { get; init; } = [];

    public static byte[] WalkPart(AvroWalker avro, byte[] body)
    {
        avro.Format();
        return avro.Bytes("body", body, "Joined in order, the parts are a record of ledger-page.avsc.");
    }

    public static LedgerPage Read(ITransport transport, Batch[] parts)
    {
        using PooledList<byte> part = new(), whole = new();
        foreach (var batch in parts)
        {
            transport.Read(batch.Address, part);
            whole.Add(WalkPart(new AvroReader(part, batch), []));
        }

        return new LedgerPage().Walk(new AvroReader(whole, parts[0]));
    }

    public static SegmentRun[] Walk(AvroWalker avro, SegmentRun[] segments) =>
    [
        .. avro.List("pages", Array.FindAll(segments, run => run.Seal is null), new SegmentRun(), run => run.Walk(avro),
            "Of older segments."),
        .. avro.List("seals", [.. segments.Select(run => run.Seal).OfType<SegmentSealed>()], new SegmentSealed(), "Of the rest.")
            .Select(SegmentRun.Of),
    ];

    public LedgerPage Walk(AvroWalker avro)
    {
        avro.Format();
        return new()
        {
            Segments = Walk(avro, Segments),
            Changes = Batch.Walk(avro, "changes", Changes, "Records of the history topic, or pages of them."),
        };
    }

    public Batch[] Write(ITransport transport)
    {
        using var bytes = new PooledList<byte>();
        Walk(new AvroWriter(bytes));
        return Array.ConvertAll([.. bytes.Span.ToArray().Chunk(Topics.MaxValueBytes - 256)], body =>
        {
            bytes.Clear();
            WalkPart(new AvroWriter(bytes), body);
            return new Batch(transport.Append(Topic.Ledger, 0, bytes.Span).GetAwaiter().GetResult(), 0, 0);
        });
    }
}
