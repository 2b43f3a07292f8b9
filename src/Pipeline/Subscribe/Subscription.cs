using System.Diagnostics;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Makes segments of another producer's topic. Each takes all that has come since the last, so they are small while the stream is
/// slow and large under a backlog. The offsets are in the seals and nowhere else: whatever was not sealed is read again.
/// </summary>
public sealed class Subscription(
    IFeed feed, Schemas schemas, Ledger ledger, Job job, IWorkObserver? observer = null, string[]? carry = null) : IDisposable
{
    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(5);

    private readonly DetectionMessages messages = new(
        FileIntake.LayoutOf(ledger, new Dictionary<string, string>()), carry ?? [], schemas.TextOf,
        profile => FileIntake.CheckProfile(ledger, profile));
    private readonly EarlierHashes hashes = new(ledger);
    private readonly KnownIds known = new(ledger, job);
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Dictionary<int, long>? starts;
    private MessageBatch batch = null!;

    /// <summary>Taken from the feed, and waiting for its schema.</summary>
    private FeedMessage? held;
    private TimeSpan nextRead, nextSeal;
    private TimeSpan? downSince;
    private int warnings;

    /// <summary>
    /// The least time between the seals of a stream that is kept up with. It bounds their number, and adds to the delay.
    /// </summary>
    public TimeSpan Beat { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>How long the broker or the registry may be out of reach, before that is a failure.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.MaxValue;

    /// <summary>Reads the topic from its oldest message, whatever has been sealed.</summary>
    public bool Rewinds { get; init; }

    public bool IsAtEnd => starts is not null && batch.IsEmpty && held is null && downSince is null && feed.IsAtEnd;

    /// <summary>Reads what has come, and seals it if that is due.</summary>
    /// <param name="wait">For a message, if there is none.</param>
    /// <returns>Whether a segment was sealed.</returns>
    public bool Poll(TimeSpan wait)
    {
        Follow();
        if (clock.Elapsed < nextRead)
        {
            job.Cancellation.WaitHandle.WaitOne(wait);
            return false;
        }

        var outage = Read(batch.IsEmpty ? wait : new(Math.Clamp((nextSeal - clock.Elapsed).Ticks, 0, wait.Ticks)));
        bool isSealed = !batch.IsEmpty && (outage is not null || batch.IsFull(job) || clock.Elapsed >= nextSeal) && Seal();
        downSince = outage is null ? null : downSince ?? clock.Elapsed;
        observer?.FeedRead(feed.Lag + batch.Count, outage?.Message);
        if (outage is not null)
        {
            nextRead = clock.Elapsed - downSince < Patience ? clock.Elapsed + 4 * Beat : throw outage;
        }

        return isSealed;
    }

    public void Dispose() => Disposal.DisposeAll(known, feed, schemas);

    /// <summary>
    /// Starts where the ledger stands. If another worker has moved that, this one stands by until it stops moving.
    /// </summary>
    private bool Follow()
    {
        var offsets = ledger.Refresh().Feeds.Of(feed.Topic).Offsets;
        if (starts is not null && starts.Count == offsets.Count && !starts.Except(offsets).Any())
        {
            return true;
        }

        feed.StartAt(starts is null && Rewinds ? offsets.Clear() : offsets);
        nextRead = starts is null ? default : clock.Elapsed + 8 * Beat;
        (starts, held) = (new(offsets), null);
        batch = new(feed.Topic, starts);
        observer?.FeedRead(0, null);
        return false;
    }

    private BrokerUnavailableException? Read(TimeSpan wait)
    {
        try
        {
            for (var end = clock.Elapsed + LongestRead; !batch.IsFull(job) && clock.Elapsed < end; held = null)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                if ((held ??= feed.Next(wait)) is not { } message)
                {
                    break;
                }

                Add(message);
                wait = default;
            }

            return null;
        }
        catch (BrokerUnavailableException outage)
        {
            return outage;
        }
    }

    private void Add(FeedMessage message)
    {
        if (message.Value is null)
        {
            Jump(message);
            return;
        }

        MessageRows read;
        try
        {
            read = messages.Read(message.Value);
        }
        catch (InputException refusal)
        {
            batch.SetAside(message, refusal.Message);
            return;
        }

        hashes.Restore(read.Rows);
        batch.Add(message, read);
        foreach (string warning in read.Warnings.Where(_ => warnings < BlockReading.ShownWarnings))
        {
            job.Warn($"{feed.Topic}, partition {message.Partition}, offset {message.Offset}: {warning}"
                + (++warnings == BlockReading.ShownWarnings ? " No more warnings about rows are shown." : ""));
        }
    }

    /// <summary>A new subscription has lost nothing by starting at the oldest message.</summary>
    private void Jump(FeedMessage jump)
    {
        long due = batch.Ends.GetValueOrDefault(jump.Partition), oldest = jump.Offset + 1;
        bool isNew = due == 0 && starts!.Count == 0;
        batch.Pass(jump, isNew ? 0 : Math.Max(0, oldest - due));
        if (!isNew && (oldest > due || !Rewinds))
        {
            observer?.OffsetsMissed(feed.Topic, jump.Partition, due, oldest);
        }
    }

    private bool Seal()
    {
        // A file may have been sealed meanwhile, and may clash with a message.
        while (Follow())
        {
            if (batch.TrySeal(ledger, known, job) is var (segment, setAside))
            {
                observer?.MessagesIngested(feed.Topic, batch.Count, SegmentStatus.Of(segment), setAside);
                (starts, nextSeal) = (batch.Ends, clock.Elapsed + Beat);
                batch = new(feed.Topic, starts);
                return true;
            }
        }

        return false;
    }
}
