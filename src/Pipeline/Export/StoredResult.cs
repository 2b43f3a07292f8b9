using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The groups of some places of one level, which are read together.</summary>
internal sealed record Portion(int Level, KeySet Places)
{
    /// <summary>Where a cell is cut into many portions, they share one reading of its detections.</summary>
    public Lazy<FullCell>? Cell { get; init; }

    /// <summary>Counts up through a result. Those that share a reading have one.</summary>
    public int Turn { get; init; }

    /// <summary>No later portion shares that.</summary>
    public bool EndsCell { get; init; }

    /// <summary>Call in the portions' order, once each is used.</summary>
    public void Release()
    {
        if (EndsCell && Cell!.IsValueCreated)
        {
            Cell.Value.Dispose();
        }
    }
}

/// <summary>Reads the solutions of a result. The fast stars count as one more level.</summary>
internal sealed class StoredResult(ITransport transport, CycleState state)
{
    private const int SpotsAtOnce = 16;

    private readonly Lazy<FastStars> fastStars =
        new(() => new(StoredGroups.Current(transport, state[Topic.Solutions, Stages.Levels].Records, KeySet.All)));

    /// <summary>That of the cycle's last finished round.</summary>
    public StoredResult(ITransport transport, Cycle cycle)
        : this(transport, cycle.Solved)
    {
    }

    public FastStars FastStars => fastStars.Value;

    /// <summary>
    /// The solutions of at least some cells of a level, in the result's order, in portions of about so many detections.
    /// </summary>
    public IEnumerable<Portion> Portions(int level, KeySet cells, int rowsEach)
    {
        var (records, places) =
            (state[Topic.Solutions, level].Records, state.IsOfFormat1 ? cells : Stages.PlacesOf(level, cells));
        return records.Overlapping(places) is [_, ..] near
            ? near.CutIntoJobs(places, rowsEach).Select(some => new Portion(level, some))
            : [];
    }

    /// <summary>
    /// The whole result, for a reader who will look up every detection, and <see cref="Portion.Release"/> each portion.
    /// </summary>
    public IEnumerable<Portion> AllPortions(int rowsEach, Job job)
    {
        for (int level = 0, turn = 0; level <= Stages.Levels; level++)
        {
            foreach (var same in Portions(level, KeySet.All, rowsEach)
                .GroupBy(CellsOf, (cells, portions) => (cells, portions.ToList())))
            {
                var ((first, last), portions) = same;
                var records = state.DetectionsFor(level).Records;
                var cell = first == last && portions.Count > 1 && level is var own
                    ? new Lazy<FullCell>(() => new(transport, records, own, first, job))
                    : null;
                foreach (var portion in portions)
                {
                    bool ends = cell is not null && ReferenceEquals(portion, portions[^1]);
                    yield return portion with { Cell = cell, EndsCell = ends, Turn = cell is null || ends ? turn++ : turn };
                }
            }
        }
    }

    /// <summary>As they were solved, with the pieces of fast stars still in them.</summary>
    public IEnumerable<Solution> Groups(int level, KeySet cells, int rowsEach) => Portions(level, cells, rowsEach).Select(Groups);

    public Solution Load(Portion portion)
    {
        var solution = Groups(portion);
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
        if (portion.Cell?.Value is { } cell)
        {
            using var rows = new PooledList<Detection>();
            int first = portion.Places.Ranges[0].First - cell.FirstPlace;
            int last = Math.Min(portion.Places.Ranges[^1].Last - cell.FirstPlace, cell.Spots - 1);

            // What a part's quarters deferred is stored under its last spot, so those detections lie in earlier spots.
            for (; last >= 0 && found.Span.Contains(false); (first, last) = (Math.Max(first - SpotsAtOnce, 0), first - 1))
            {
                cell.Read(first, last - first + 1, rows);
                Take(rows);
            }
        }

        if (found.Span.Contains(false))
        {
            var cells = state.IsOfFormat1
                ? KeySet.Of(RecordsOf(portion).Select(batch => new KeyRange(batch.FirstKey, batch.LastKey)))
                : KeySet.Of(
                    solution.Groups.Span.ToArray().Select(group => Stages.CellOfPlace(portion.Level, group.Place)).Distinct());
            transport.Scan(state.DetectionsFor(portion.Level).Records, RowLayouts.Detections, cells, stored => Take(stored.Rows));
        }

        if (found.Span.Contains(false))
        {
            throw new EngineException(
                $"The solution at {RecordsOf(portion)[0]} names a detection that its cell does not hold, or names one twice.");
        }

        // Later rounds come later, so the last row written for a detection is its current one.
        void Take(PooledList<Detection> rows)
        {
            foreach (ref var detection in rows.Span)
            {
                if (!detection.Has(DetectionTraits.Withdrawn)
                    && index.Find(detection.TransitId) is var row and not KeyIndex.Absent)
                {
                    (row < matched ? ref solution.MatchedDetections[row] : ref solution.RejectedDetections[row - matched]) =
                        detection;
                    found[row] = true;
                }
            }
        }
    }

    private (int First, int Last) CellsOf(Portion portion) => state.IsOfFormat1
        ? (portion.Places.Ranges[0].First, -1)
        : (Stages.CellOfPlace(portion.Level, portion.Places.Ranges[0].First),
            Stages.CellOfPlace(portion.Level, portion.Places.Ranges[^1].Last));

    private List<Batch> RecordsOf(Portion portion) => state[Topic.Solutions, portion.Level].Records.Overlapping(portion.Places);

    /// <summary>Format 1 keyed its solutions by cell, and took nothing back.</summary>
    private Solution Groups(Portion portion) => state.IsOfFormat1
        ? StoredGroups.AsWritten(transport, RecordsOf(portion))
        : StoredGroups.Current(transport, RecordsOf(portion), portion.Places);
}
