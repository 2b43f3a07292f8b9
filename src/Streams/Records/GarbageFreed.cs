namespace Gaia.Xm.Streams;

/// <summary>The records that were no longer needed have been freed, in the order in which they became so, up to one.</summary>
public sealed record GarbageFreed(Batch? Last = null) : ControlRecord
{
    public override string Kind => "garbage-freed";

    public override ControlRecord Walk(AvroWalker avro) =>
        new GarbageFreed(Batch.Walk(avro, "last", Last is null ? [] : [Last], "The last of them.").FirstOrDefault());
}
