using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>The numbers are stored, so they never change.</summary>
public enum ChangeKind : byte
{
    Created = 0,
    Updated = 1,
    Retired = 2,
}

public struct Change
{
    public ChangeKind Kind;

    /// <summary>How many of its batch's successors are this change's.</summary>
    public int Successors;
}

/// <summary>The record of <c>history</c>: a run of changes with consecutive sequences.</summary>
public sealed class ChangeBatch : IDisposable
{
    private static readonly Layout<Change> ChangeLayout = Describe(default(Change));
    private static readonly Layout<long> SuccessorLayout = Describe(default(long));

    public long First { get; set; }

    public long Last => First + Changes.Count - 1;

    /// <summary>These are the sources of a result of format 1, which lack the later columns.</summary>
    public bool IsOfFormat1 { get; set; }

    /// <summary>Of its history, as far as its end. Whoever reads it from there says.</summary>
    public int Fingerprint { get; set; }

    public PooledList<Change> Changes { get; } = new();

    /// <summary>Row for row. Of a retired source there is only the identifier.</summary>
    public PooledList<SolvedSource> Sources { get; } = new();

    /// <summary>Those of the first retired source, ascending, then those of the second, and so on.</summary>
    public PooledList<long> Successors { get; } = new();

    public static ChangeBatch Read(AvroReader avro)
    {
        var batch = new ChangeBatch();
        avro.Format();
        (batch.First, batch.IsOfFormat1) = (avro.Long("first_sequence", 0, ""), avro.Int("result_format", 0, "") == 1);
        avro.AddRows(ChangeLayout, batch.Changes);
        avro.AddRows(SolutionRecord.Sources, batch.Sources);
        avro.AddRows(SuccessorLayout, batch.Successors);
        return batch.Sources.Count == batch.Changes.Count ? batch : throw avro.Damaged();
    }

    public void Write(AvroWalker avro)
    {
        avro.Format();
        avro.Long("first_sequence", First, "That of the first change. They rise by one, from 1 in each cycle.");
        avro.Int("result_format", IsOfFormat1 ? 1 : 2, "1 if the sources were solved in format 1, and lack the later columns.");
        avro.Rows("changes", ChangeLayout, Changes.Span, "In order of sequence.");
        avro.Rows(
            "sources", SolutionRecord.Sources, Sources.Span, "Row for row. Of a retired one, only source_id means anything.");
        avro.Rows("successors", SuccessorLayout, Successors.Span, "Those of each retired source in turn.");
    }

    public void Add(ChangeKind kind, in SolvedSource source, ReadOnlySpan<long> successors)
    {
        Changes.Add(new Change { Kind = kind, Successors = successors.Length });
        Sources.Add(source);
        Successors.Add(successors);
    }

    /// <summary>Takes out the changes up to a sequence.</summary>
    public void SkipThrough(long sequence)
    {
        int count = (int)Math.Clamp(sequence - (First - 1), 0, Changes.Count), successors = 0;
        foreach (var change in Changes.Span[..count])
        {
            successors += change.Successors;
        }

        Skip(Changes, count);
        Skip(Sources, count);
        Skip(Successors, successors);
        First += count;

        static void Skip<T>(PooledList<T> list, int count)
            where T : unmanaged
        {
            list.Span[count..].CopyTo(list.Span);
            list.Resize(list.Count - count);
        }
    }

    public void Dispose() => Disposal.DisposeAll(Changes, Sources, Successors);

    private static Layout<Change> Describe(Change c) => new("Changes", "What became of sources.",
    [
        Of(ref c, ref c.Kind, "change", "What happened."),
        Of(ref c, ref c.Successors, "successors", "Its rows in that table."),
    ]);

    private static Layout<long> Describe(long id) =>
        new("Successors", "The sources that have the detections of retired ones.",
            [Of(ref id, ref id, "source_id", "The source.")]);
}
