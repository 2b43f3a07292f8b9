using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// One segment, or the consecutive ones of a page: their totals, and enough of their content to tell who needs them.
/// </summary>
public sealed record SegmentRun(int First = 0, int Last = 0)
{
    private const int MostRanges = 16;

    private const OptionalColumns Hashes = OptionalColumns.HashedId | OptionalColumns.HashOfAllCells;

    /// <summary>Null for a page.</summary>
    public SegmentSealed? Seal { get; private init; }

    public Batch[] Page { get; private init; } = [];

    /// <summary>0 for a segment, 1 for a page of segments, 2 for a page of those, and so on.</summary>
    public int Height { get; private init; }

    public long Detections { get; private init; }

    public long NewDetections { get; private init; }

    public long NewIdSum { get; private init; }

    public long Records { get; private init; }

    public OptionalColumns Present { get; private init; }

    public string[] Profiles { get; private init; } = [];

    public CarriedColumn[] Columns { get; private init; } = [];

    public KeySet Windows { get; private init; } = KeySet.Empty;

    public long LeastId { get; private init; }

    public long GreatestId { get; private init; }

    public int LastOfFiles { get; private init; }

    public int LastOfEarlierHashes { get; private init; }

    public static SegmentRun Of(SegmentSealed seal) => new(seal.Number, seal.Number)
    {
        Seal = seal,
        Detections = seal.Detections,
        NewDetections = seal.NewDetections,
        NewIdSum = seal.NewIdSum,
        Records = seal.Records.Length,
        Present = seal.Present,
        Profiles = seal.Profile.Length > 0 ? [seal.Profile] : [],
        Columns = seal.Carried.Columns,
        Windows = KeySet.Of(seal.Records.Select(batch => new KeyRange(batch.FirstKey, batch.LastKey))),
        LeastId = seal.Records.Length > 0 ? seal.Records.Min(batch => batch.LeastId) : long.MaxValue,
        GreatestId = seal.Records.Length > 0 ? seal.Records.Max(batch => batch.GreatestId) : long.MinValue,
        LastOfFiles = seal.Feed.Length == 0 ? seal.Number : 0,
        LastOfEarlierHashes = (seal.Present & Hashes) == OptionalColumns.HashedId ? seal.Number : 0,
    };

    public static SegmentRun Of(SegmentRun[] parts, Batch[] page) => new(parts[0].First, parts[^1].Last)
    {
        Page = page,
        Height = parts[0].Height + 1,
        Detections = parts.Sum(part => part.Detections),
        NewDetections = parts.Sum(part => part.NewDetections),
        NewIdSum = parts.Aggregate(0L, (sum, part) => sum + part.NewIdSum),
        Records = parts.Sum(part => part.Records),
        Present = parts.Aggregate(OptionalColumns.None, (all, part) => all | part.Present),
        Profiles = [.. parts.SelectMany(part => part.Profiles).Distinct()],
        Columns = ColumnsOf(parts),
        Windows = Roughly(KeySet.Of(parts.SelectMany(part => part.Windows.Ranges)).Ranges),
        LeastId = parts.Min(part => part.LeastId),
        GreatestId = parts.Max(part => part.GreatestId),
        LastOfFiles = parts.Max(part => part.LastOfFiles),
        LastOfEarlierHashes = parts.Max(part => part.LastOfEarlierHashes),
    };

    /// <summary>Those of one name are made one.</summary>
    public static CarriedColumn[] ColumnsOf(IEnumerable<SegmentRun> runs) =>
        [.. runs.SelectMany(run => run.Columns).GroupBy(column => column.Name)
            .Select(same => same.Aggregate((a, b) => a.With(b)))];

    /// <summary>The fields of a page.</summary>
    public SegmentRun Walk(AvroWalker avro)
    {
        var run = new SegmentRun(avro.Int("first", First, "Its first segment."), avro.Int("last", Last, "Its last."))
        {
            Height = avro.Int("height", Height, "1 if it holds seals; otherwise one more than the pages that it holds."),
            Detections = avro.Long("detections", Detections, "The sum over its seals, as are the next three."),
            NewDetections = avro.Long("new_detections", NewDetections, "As in a seal."),
            NewIdSum = avro.Long("new_id_sum", NewIdSum, "As in a seal."),
            Records = avro.Long("record_count", Records, "In the detections topic."),
            Present = (OptionalColumns)avro.Int("optional_columns", (int)Present, "Those that any of its seals has."),
            Profiles = avro.Text("profiles", string.Join('\n', Profiles), "One a line, the earliest first.")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries),
            Windows = KeySet.Walk(avro, "windows", Windows, "At least the time windows of its rows."),
            LeastId = avro.Long("least_id", LeastId, "Its least transit_id."),
            GreatestId = avro.Long("greatest_id", GreatestId, "Its greatest."),
            LastOfFiles = avro.Int("last_of_files", LastOfFiles, "Its last segment that came from no topic, or 0."),
            LastOfEarlierHashes = avro.Int(
                "last_of_earlier_hashes", LastOfEarlierHashes, "Its last segment whose rows were hashed as in format 1, or 0."),
            Columns = new Carried(Columns, []).Walk(avro).Columns,
        };
        return run with { Page = Batch.Walk(avro, "page", Page, "The parts of the page, in the ledger topic.") };
    }

    /// <summary>Only the widest gaps stay open.</summary>
    private static KeySet Roughly(KeyRange[] ranges)
    {
        int[] starts =
        [
            .. Enumerable.Range(0, ranges.Length).OrderBy(i => i == 0 ? int.MinValue : ranges[i - 1].Last - ranges[i].First)
                .Take(MostRanges).Order(),
        ];
        return KeySet.Of(starts.Zip(
            starts.Skip(1).Append(ranges.Length), (start, end) => new KeyRange(ranges[start].First, ranges[end - 1].Last)));
    }
}
