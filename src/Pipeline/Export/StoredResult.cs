using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>Whole solutions of one level that are read together.</summary>
internal sealed record Portion(int Level, List<Batch> Records);

/// <summary>Reads the solutions of a cycle's last finished round. The fast stars count as one more level.</summary>
internal sealed class StoredResult(ITransport transport, Cycle cycle)
{
    private readonly Snapshot state = cycle.Solved;
    private readonly IReadOnlyList<Batch>?[] inputs = new IReadOnlyList<Batch>?[Stages.Levels + 1];
    private readonly List<Batch>[] solutions =
        [.. Enumerable.Range(0, Stages.Levels + 1).Select(level => cycle.Solved.Written(level, Topic.Solutions))];

    public FastStars FastStars { get; } = new(transport, cycle.Solved.Patches[Stages.Levels]);

    /// <summary>
    /// The solutions that hold some cells of a level, in the result's order, in portions of about so many detections.
    /// </summary>
    public IEnumerable<Portion> Portions(int level, KeySet cells, int rowsEach)
    {
        var (records, rows) = (new List<Batch>(), 0);
        foreach (var batch in solutions[level].Overlapping(cells))
        {
            records.Add(batch);

            // Only a solution's last chunk has a row count, so this never cuts one.
            if ((rows += batch.Rows) >= rowsEach)
            {
                yield return new(level, records);
                (records, rows) = ([], 0);
            }
        }

        if (records.Count > 0)
        {
            yield return new(level, records);
        }
    }

    public Solution Load(Portion portion)
    {
        var solution = transport.LoadSolution(portion.Records);
        FastStars.Amend(solution, portion.Level);
        return solution;
    }

    /// <summary>Looks up the values of a solution's detections in the rows from which it was made.</summary>
    public void AddDetections(Portion portion, Solution solution)
    {
        int matched = solution.Matches.Count, count = matched + solution.Rejected.Count;
        using var index = new KeyIndex();
        using var found = new PooledList<bool>();
        index.Reset(count);
        found.Reset(count, false);
        for (int row = 0; row < count; row++)
        {
            index.Entry(row < matched ? solution.Matches[row].TransitId : solution.Rejected[row - matched].TransitId) = row;
        }

        solution.MatchedDetections.Resize(matched);
        solution.RejectedDetections.Resize(count - matched);
        var cells = KeySet.Of(portion.Records.Select(batch => new KeyRange(batch.FirstKey, batch.LastKey)));
        transport.Scan(inputs[portion.Level] ??= state.DetectionsFor(portion.Level), RowLayouts.Detections, cells, stored =>
        {
            // Later rounds come later, so the last row written for a detection is its current one.
            foreach (ref var detection in stored.Rows.Span)
            {
                if (!detection.Has(DetectionTraits.Withdrawn) && index.Find(detection.TransitId) is var row and not KeyIndex.Absent)
                {
                    (row < matched ? ref solution.MatchedDetections[row] : ref solution.RejectedDetections[row - matched]) =
                        detection;
                    found[row] = true;
                }
            }
        });
        if (found.Span.Contains(false))
        {
            throw new EngineException(
                $"The solution at {portion.Records[0]} names a detection that its cell does not hold, or names one twice.");
        }
    }
}
