using System.Collections.Immutable;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>How far a subscribed topic has been sealed.</summary>
/// <param name="Offsets">The next of each partition.</param>
/// <param name="SetAside">Its messages that gave no detections.</param>
/// <param name="Lost">Its offsets that expired before they were read.</param>
public sealed record FeedStatus(string Topic, ImmutableSortedDictionary<int, long> Offsets, long SetAside, long Lost);

/// <summary>The ledger's account of the topics that have been subscribed to.</summary>
internal sealed class Feeds
{
    private readonly SortedDictionary<string, FeedStatus> topics = new(StringComparer.Ordinal);

    public IEnumerable<FeedStatus> All => topics.Values;

    public FeedStatus Of(string topic) =>
        topics.GetValueOrDefault(topic) ?? new(topic, ImmutableSortedDictionary<int, long>.Empty, 0, 0);

    public SavedFeed[] Save() =>
    [
        .. All.Select(feed => new SavedFeed(
            feed.Topic, [.. feed.Offsets.Select(next => new FeedStep(next.Key, 0, next.Value, 0))], feed.SetAside, feed.Lost)),
    ];

    public void Restore(SavedFeed[] saved) => Array.ForEach(saved, feed => topics[feed.Topic] = new(
        feed.Topic, feed.Steps.ToImmutableSortedDictionary(step => step.Partition, step => step.To), feed.SetAside, feed.Lost));

    /// <summary>A seal whose messages do not start where the last ended is void, so none counts twice.</summary>
    public bool TryAdvance(SegmentSealed seal)
    {
        if (seal.Feed.Length == 0)
        {
            return true;
        }

        var old = Of(seal.Feed);
        if (!seal.Steps.All(step => step.From == old.Offsets.GetValueOrDefault(step.Partition)))
        {
            return false;
        }

        topics[seal.Feed] = new(
            seal.Feed, old.Offsets.SetItems(seal.Steps.Select(step => KeyValuePair.Create(step.Partition, step.To))),
            old.SetAside + seal.SetAside.RowCount(), old.Lost + seal.Steps.Sum(step => step.Lost));
        return true;
    }
}
