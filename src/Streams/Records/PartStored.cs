namespace Gaia.Xm.Streams;

/// <summary>
/// Some of a segment's files are stored, and wait for the rest. It replaces an earlier record of the same part.
/// </summary>
public sealed record PartStored(long Group = 0, int Part = 0, int Parts = 0) : ControlRecord
{
    public long Token { get; init; }

    public long Fingerprint { get; init; }

    public SegmentSealed Content { get; init; } = new();

    public override string Kind => "part-stored";

    public override IEnumerable<Batch> Batches => Content.Batches;

    public override ControlRecord Walk(AvroWalker avro) => new PartStored(
        avro.Long("group", Group, "A hash of the files' paths, the options and the number of parts."),
        avro.Int("part", Part, "Counts from 1."),
        avro.Int("parts", Parts, "How many there are."))
    {
        Token = avro.Long("token", Token, "Random, and not 0. That of a group's latest part stands for the group as it then is."),
        Fingerprint = avro.Long("fingerprint", Fingerprint, "A hash of the lengths and the ends of its own files."),
        Content = avro.List("content", [Content], Content, "One: what it brings to the seal.").Single(),
    };
}

/// <summary>Forgets the parts of a segment that has turned out to repeat another, and frees their records.</summary>
public sealed record PartsDropped(long Token = 0) : ControlRecord
{
    public override string Kind => "parts-dropped";

    public override ControlRecord Walk(AvroWalker avro) =>
        new PartsDropped(avro.Long("token", Token, "That of the latest part."));
}
