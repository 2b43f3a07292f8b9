namespace Gaia.Xm.Streams;

/// <summary>The broker has acknowledged a cycle's changes, up to a sequence, on the outward topic.</summary>
public sealed record ChangesPublished(int Cycle = 0, long Through = 0) : ControlRecord
{
    public override string Kind => "changes-published";

    public override ControlRecord Walk(AvroWalker avro) =>
        new ChangesPublished(
            avro.Int("cycle", Cycle, "The cycle's number."), avro.Long("through", Through, "The last sequence."));
}
