using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>
/// Judges a result against the truth. The tables are joined on disk, so memory grows only with the number of stars.
/// </summary>
public sealed class Scoring : IDisposable
{
    /// <summary>A row of the truth has the index of its kind instead.</summary>
    private const int Matched = -1, MatchedLowPriority = -2, Rejected = -3;
    private const int MostKinds = 100;

    private readonly Spill<TransitRow> rows = new(Path.GetTempPath());
    private readonly MatchesBySource bySource = new();
    private readonly WholeStars stars = new();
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
        scoring.ReadMatches(matches);
        if (TableFile.Find(resultFolder, "rejected") is { } rejected)
        {
            scoring.ReadRejected(rejected);
        }

        var sample = new SkySample([truthFile, TableFile.Find(beside, "detections") ?? "", matches]);
        scoring.ReadTruth(truth, sample);
        var (missing, unknown) = scoring.Join(truthFile);
        KindScore[] kinds =
            [.. scoring.kinds.Select(kind => kind.Score).OrderBy(kind => (uint)Array.IndexOf(Truth.KindWords, kind.Kind))];
        if (missing == kinds.Sum(kind => kind.Detections))
        {
            throw new InputException(
                $"No transit_id of {truthFile} is in {resultFolder}. Give the truth of the detections that were cross-matched.");
        }

        var stars = scoring.stars;
        var tally = new TrustTally(stars, Motion.OfCatalogue(TableFile.Find(beside, "catalogue")));
        var trust = scoring.bySource.Judge(TableFile.Find(resultFolder, "sources"), tally);
        return new(stars.Stars, stars.Whole, sample.Score(stars), kinds, missing, unknown, trust);
    }

    public void Dispose() => Disposal.DisposeAll(rows, bySource);

    private void ReadMatches(string path)
    {
        using var table = TableFile.Open(path);
        var columns = new NamedColumns(table);
        int id = columns.Needed("transit_id"), source = columns.Needed("source_id");
        int probability = columns.Optional("probability");
        int lowPriority = columns.Optional("low_priority", CellKind.Flag), blended = columns.Optional("blended", CellKind.Flag);
        foreach (var cells in columns.Read())
        {
            for (int row = 0; row < cells.Rows; row++)
            {
                int outcome = cells.Real(lowPriority, row) == 1 ? MatchedLowPriority : Matched;
                Add(new(
                    cells.Longs(id)[row], cells.Longs(source)[row], outcome, (float)cells.Real(probability, row),
                    blended < 0 ? null : cells.Doubles(blended)[row] == 1));
            }
        }
    }

    private void ReadRejected(string path)
    {
        using var table = TableFile.Open(path);
        foreach (var cells in table.Read(table.Choose("transit_id", CellKind.Integer)))
        {
            foreach (long id in cells.Longs(0))
            {
                Add(new(id, WholeStars.Rejected, Rejected));
            }
        }
    }

    private void ReadTruth(TableFile table, SkySample sample)
    {
        var columns = new NamedColumns(table);
        int transit = columns.Needed("transit_id"), source = columns.Needed("source_id");
        int word = columns.Optional("kind", CellKind.Text);
        foreach (var cells in columns.Read())
        {
            for (int row = 0; row < cells.Rows; row++)
            {
                var (id, star) = (cells.Longs(transit)[row], Math.Max(0, cells.Longs(source)[row]));
                int kind = KindOf(cells.Utf8Text(word, row), spurious: star == 0);
                if (id == TableBatch.NullLong || kind == MostKinds)
                {
                    throw new InputException(kind == MostKinds
                        ? $"{cells.Place(row, word)}: there are over {MostKinds} kinds."
                        : cells.Complaint(row, transit));
                }

                Add(new(id, star, kind));
                sample.Label(id, star);
            }
        }
    }

    private void Add(in TransitRow row) => rows.Add(row.TransitId, row);

    private int KindOf(ReadOnlySpan<byte> word, bool spurious)
    {
        for (int i = 0; i < kinds.Count; i++)
        {
            if (kinds[i].Score.IsSpurious == spurious && word.SequenceEqual(kinds[i].Word))
            {
                return i;
            }
        }

        string name = !word.IsEmpty ? Encoding.UTF8.GetString(word) : spurious ? "spurious" : "real";
        kinds.Add((word.ToArray(), new(name, spurious)));
        return kinds.Count - 1;
    }

    /// <summary>Counts every detection of the truth, and gives the numbers of rows that only one side has.</summary>
    private (long Missing, long Unknown) Join(string truthFile)
    {
        const int Scored = -4;
        var results = new Dictionary<long, TransitRow>();
        using var bucket = new PooledList<TransitRow>();
        long missing = 0, unknown = 0;
        for (int index = 0; index < Spill<byte>.Buckets; index++)
        {
            results.Clear();

            // A bucket keeps the order of its rows, so the result's come before the truth's.
            rows.Read(index, bucket);
            foreach (var row in bucket.Span)
            {
                long id = row.TransitId;
                if (row.Kind < 0)
                {
                    unknown += results.TryAdd(id, row) ? 1 : 0;
                    continue;
                }

                bool found = results.TryGetValue(id, out var result);
                if (result.Kind == Scored)
                {
                    throw new InputException($"{truthFile} has the transit_id {id} twice. Remove one row.");
                }

                results[id] = new(id, 0, Scored);
                unknown -= found ? 1 : 0;
                missing += found ? 0 : 1;
                Count(row, found ? result : new(id, WholeStars.Rejected, Rejected));
            }
        }

        return (missing, unknown);
    }

    private void Count(in TransitRow truth, in TransitRow result)
    {
        var score = kinds[truth.Kind].Score;
        score.Detections++;
        score.Rejected += result.Kind == Rejected ? 1 : 0;
        score.LowPriority += result.Kind == MatchedLowPriority ? 1 : 0;
        score.OnOwnStar += result.SourceId == truth.SourceId ? 1 : 0;
        if (!score.IsSpurious)
        {
            stars.Add(truth.SourceId, result.SourceId);
        }

        if (result.SourceId != WholeStars.Rejected)
        {
            bySource.Add(new(result.SourceId, truth.SourceId, result.Probability, result.Blended, score.Kind == "blend"));
        }
    }

    /// <summary>A row of the result or of the truth.</summary>
    private readonly record struct TransitRow(
        long TransitId, long SourceId, int Kind, float Probability = float.NaN, bool? Blended = null);
}
