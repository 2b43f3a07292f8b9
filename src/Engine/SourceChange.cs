using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Engine;

public enum SourceChangeKind
{
    Created,
    Updated,
    Retired,
}

/// <summary>A line of <c>gaia-xm changes</c>.</summary>
/// <param name="Sequence">It rises by one with each change. Keep the last, to go on from there.</param>
/// <param name="Source">As it now is; null if it is retired.</param>
/// <param name="Successors">For a retired source: every source that now has one of its detections.</param>
public sealed record SourceChange(
    long Sequence, SourceChangeKind Kind, long SourceId, SolvedSource? Source, IReadOnlyList<long> Successors)
{
    internal static List<SourceChange> In(ChangeBatch batch)
    {
        var changes = new List<SourceChange>();
        for (int row = 0, next = 0; row < batch.Changes.Count; row++)
        {
            var (change, solved) = (batch.Changes[row], batch.Sources[row]);
            var kind = change.Kind switch
            {
                ChangeKind.Created => SourceChangeKind.Created,
                ChangeKind.Updated => SourceChangeKind.Updated,
                _ => SourceChangeKind.Retired,
            };
            long[] successors = [.. batch.Successors.Span[next..(next += change.Successors)]];
            changes.Add(new(
                batch.First + row, kind, solved.Source.SourceId, kind == SourceChangeKind.Retired ? null : solved, successors));
        }

        return changes;
    }
}
