using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The messages that will be one segment. They come to what they would if each were a segment of its own, so the result does not
/// depend on where a batch ends.
/// </summary>
/// <param name="starts">The ledger's offsets.</param>
internal sealed class MessageBatch(string topic, IReadOnlyDictionary<int, long> starts)
{
    /// <summary>The values are held in case their messages clash.</summary>
    private const int MostBytes = 256 << 20;

    /// <summary>Each row gets a cell for every column that the batch carries.</summary>
    private const int MostColumns = 500;

    private readonly List<(FeedMessage Message, MessageRows Read)> readable = [];
    private readonly List<SetAside> unreadable = [];
    private readonly SortedDictionary<int, FeedStep> steps = [];
    private readonly HashSet<string> columns = [];
    private long rows, bytes, arrived = long.MaxValue;

    public bool IsEmpty => steps.Count == 0;

    /// <summary>Where the batch ends in each partition of the topic.</summary>
    public Dictionary<int, long> Ends { get; } = new(starts);

    public int Count => readable.Count + unreadable.Count;

    public bool IsFull(Job job) =>
        rows + unreadable.Count >= job.RowBudget / 2 || bytes >= MostBytes || columns.Count > MostColumns;

    public void Add(FeedMessage message, MessageRows read)
    {
        Pass(message, 0);
        readable.Add((message, read));
        rows += read.Rows.Length;
        columns.UnionWith(read.Columns.Select(column => column.Name));
    }

    public void SetAside(FeedMessage message, string reason)
    {
        Pass(message, 0);
        unreadable.Add(Aside(message, reason));
    }

    /// <summary>Moves a partition's offset past a message, or past so many that the topic no longer has.</summary>
    public void Pass(FeedMessage message, long lost)
    {
        var step =
            steps.GetValueOrDefault(message.Partition, new(message.Partition, starts.GetValueOrDefault(message.Partition), 0, 0));
        steps[message.Partition] = step with { To = Ends[message.Partition] = message.Offset + 1, Lost = step.Lost + lost };
        (bytes, arrived) =
            (bytes + (message.Value?.Length ?? 0), message.UnixMs > 0 ? Math.Min(arrived, message.UnixMs) : arrived);
    }

    /// <returns>Null if another seal came first.</returns>
    public (SegmentSealed Segment, List<SetAside> SetAside)? TrySeal(Ledger ledger, KnownIds known, Job job)
    {
        var identities = readable.ConvertAll(message => Array.ConvertAll(message.Read.Rows, row => Identity.Of(row)));
        var stored = known.Find(
            [.. identities.SelectMany(own => own)],
            readable.All(message => !message.Read.Present.HasFlag(OptionalColumns.TransitId)));
        var (taken, refused, cells) = (new List<MessageRows>(), new List<SetAside>(unreadable), new BatchCells());
        var winners = new Dictionary<long, (Standing Standing, Detection Row)>();
        foreach (var (index, (message, read)) in readable.Index())
        {
            if (ClashIn(identities[index], id => winners.TryGetValue(id, out var won) && won.Standing.Row.Time != 0
                ? won.Standing.Row.Time
                : stored.GetValueOrDefault(id).Row.Time) is { } reason)
            {
                refused.Add(Aside(message, reason));
                continue;
            }

            taken.Add(read);
            cells.Add(read);
            foreach (var (i, identity) in identities[index].Index())
            {
                var standing = Standing.Of(identity, index + 1);
                if (!winners.TryGetValue(identity.Id, out var best) || standing.Outranks(best.Standing))
                {
                    winners[identity.Id] = (standing, read.Rows[i]);
                }
            }
        }

        var detections = new PooledList<Detection>(winners.Count);
        foreach (var (_, row) in winners.Values)
        {
            detections.Add(row);
        }

        var source = new SegmentSource(
            $"{Count} {(Count == 1 ? "message" : "messages")} of {topic}",
            () => SurveyKinds.Leading(taken.Select(read => read.Profile)) ?? "",
            [detections],
            () => taken.Aggregate(OptionalColumns.None, (all, read) => all | read.Present),
            _ => [])
        {
            Carried = cells.For(detections.Span),
        };
        var origin = new SegmentSealed
        {
            ArrivedUnixMs = arrived == long.MaxValue ? 0 : arrived,
            Feed = topic,
            Steps = [.. steps.Values],
            SetAside = SetAsideRecord.Write(ledger.Transport, refused),
        };
        return new SegmentIntake(ledger, job).TryIngest(source, stored.Values, origin) is { } segment ? (segment, refused) : null;
    }

    private static SetAside Aside(FeedMessage message, string reason) => new(
        message.Partition, message.Offset, reason[..Math.Min(reason.Length, Streams.SetAside.KeptLetters)],
        message.Value![..Math.Min(message.Value!.Length, Streams.SetAside.KeptBytes)]);

    /// <param name="timeOf">The hash of the time that an identifier has so far; 0 if it has none.</param>
    private static string? ClashIn(Identity[] rows, Func<long, uint> timeOf)
    {
        var own = new Dictionary<long, Identity>(rows.Length);
        foreach (var row in rows)
        {
            if (own.TryGetValue(row.Id, out var other) && row.ClashesWith(other))
            {
                return $"The message has two different rows with transit_id {row.Id}.";
            }

            if (row.Time != 0 && timeOf(row.Id) is not 0 and var time && time != row.Time)
            {
                return $"An earlier detection has transit_id {row.Id} at another time. "
                    + "A message may restate a detection only with the same transit_id and time.";
            }

            own[row.Id] = row.Has(DetectionTraits.Copy) ? own.GetValueOrDefault(row.Id, row) : row;
        }

        return null;
    }
}
