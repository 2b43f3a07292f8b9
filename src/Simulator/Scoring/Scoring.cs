using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>
/// Judges a result against the truth. The tables are joined on disk, so memory grows only with the number of stars.
/// </summary>
internal sealed class Scoring : IDisposable
{
    /// <summary>A row of the truth has the index of its kind instead.</summary>
    private const int Matched = -1, MatchedLowPriority = -2, Rejected = -3;
    private const int MostKinds = 100;

    private readonly Spill<(long TransitId, long SourceId, int Kind)> rows = new(Path.GetTempPath());
    private readonly List<(byte[] Word, KindScore Score)> kinds = [];

    /// <param name="truthFile">
    /// Has <c>transit_id</c>, <c>source_id</c> (empty, 0 or negative if spurious) and perhaps <c>kind</c>.
    /// </param>
    /// <exception cref="InputException">A table is missing or malformed, or the two have no detection in common.</exception>
    public static Scorecard Score(string resultFolder, string truthFile)
    {
        string matches = TableFile.Find(resultFolder, "matches")
            ?? throw new InputException($"{resultFolder} has no table of matches. Give the folder that `run` or `export` wrote.");
        using var truth = TableFile.Open(truthFile);
        string beside = Path.GetDirectoryName(Path.GetFullPath(truthFile))!;
        using var scoring = new Scoring();
        scoring.ReadResult(matches, matched: true);
        if (TableFile.Find(resultFolder, "rejected") is { } rejected)
        {
            scoring.ReadResult(rejected, matched: false);
        }

        var sample = new SkySample([truthFile, TableFile.Find(beside, "detections") ?? "", matches]);
        scoring.ReadTruth(truth, sample);
        var card = scoring.Join(sample, truthFile);
        return card.Missing < card.Detections
            ? card
            : throw new InputException(
                $"No transit_id of {truthFile} is in {resultFolder}. Give the truth of the detections that were cross-matched.");
    }

    public void Dispose() => rows.Dispose();

    private static IEnumerable<CellBatch> Read(TableFile table, bool withSource, string optional, CellKind kind) => table.Read(
    [
        table.Choose("transit_id", CellKind.Integer),
        .. withSource ? [table.Choose("source_id", CellKind.Integer)] : Array.Empty<ColumnChoice>(),
        .. table.Has(optional) ? [table.Choose(optional, kind)] : Array.Empty<ColumnChoice>(),
    ]);

    private void ReadResult(string path, bool matched)
    {
        using var table = TableFile.Open(path);
        foreach (var cells in Read(table, matched, "low_priority", CellKind.Flag))
        {
            for (int row = 0; row < cells.Rows; row++)
            {
                bool lowPriority = cells.Columns.Length > 2 && cells.Doubles(2)[row] == 1;
                int outcome = !matched ? Rejected : lowPriority ? MatchedLowPriority : Matched;
                rows.Add(cells.Longs(0)[row], (cells.Longs(0)[row], matched ? cells.Longs(1)[row] : WholeStars.Rejected, outcome));
            }
        }
    }

    private void ReadTruth(TableFile table, SkySample sample)
    {
        foreach (var cells in Read(table, withSource: true, "kind", CellKind.Text))
        {
            for (int row = 0; row < cells.Rows; row++)
            {
                var (id, star) = (cells.Longs(0)[row], Math.Max(0, cells.Longs(1)[row]));
                int kind = KindOf(cells.Columns.Length > 2 ? cells.Columns[2].Utf8Text(row) : [], spurious: star == 0);
                if (id == TableBatch.NullLong || kind == MostKinds)
                {
                    throw new InputException(kind == MostKinds
                        ? $"{cells.Place(row, 2)}: there are over {MostKinds} kinds."
                        : cells.Complaint(row, 0));
                }

                rows.Add(id, (id, star, kind));
                sample.Label(id, star);
            }
        }
    }

    private int KindOf(ReadOnlySpan<byte> word, bool spurious)
    {
        for (int i = 0; i < kinds.Count; i++)
        {
            if (kinds[i].Score.IsSpurious == spurious && word.SequenceEqual(kinds[i].Word))
            {
                return i;
            }
        }

        kinds.Add((word.ToArray(), new(!word.IsEmpty ? Encoding.UTF8.GetString(word) : spurious ? "spurious" : "real", spurious)));
        return kinds.Count - 1;
    }

    private Scorecard Join(SkySample sample, string truthFile)
    {
        const int Scored = -4;
        var (stars, outcomes) = (new WholeStars(), new Dictionary<long, (long SourceId, int Outcome)>());
        using var bucket = new PooledList<(long TransitId, long SourceId, int Kind)>();
        long missing = 0, unknown = 0;
        for (int index = 0; index < Spill<byte>.Buckets; index++, outcomes.Clear())
        {
            // A bucket keeps the order of its rows, so the result's come before the truth's.
            rows.Read(index, bucket);
            foreach (var (id, sourceId, kind) in bucket.Span)
            {
                if (kind < 0)
                {
                    unknown += outcomes.TryAdd(id, (sourceId, kind)) ? 1 : 0;
                    continue;
                }

                bool found = outcomes.TryGetValue(id, out var result);
                var (source, outcome) = found ? result : (WholeStars.Rejected, Rejected);
                outcomes[id] = outcome != Scored
                    ? (0, Scored)
                    : throw new InputException($"{truthFile} has the transit_id {id} twice. Remove one row.");
                (missing, unknown) = found ? (missing, unknown - 1) : (missing + 1, unknown);
                var score = kinds[kind].Score;
                score.Detections++;
                score.Rejected += outcome == Rejected ? 1 : 0;
                score.LowPriority += outcome == MatchedLowPriority ? 1 : 0;
                score.OnOwnStar += source == sourceId ? 1 : 0;
                if (!score.IsSpurious)
                {
                    stars.Add(sourceId, source);
                }
            }
        }

        KindScore[] scores = [.. kinds.Select(kind => kind.Score).OrderBy(kind => (uint)Array.IndexOf(Truth.KindWords, kind.Kind))];
        return new(stars.Stars, stars.Whole, sample.Score(stars), scores, missing, unknown);
    }
}
