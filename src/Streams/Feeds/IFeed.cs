namespace Gaia.Xm.Streams;

/// <summary>Another producer's topic.</summary>
public interface IFeed : IDisposable
{
    string Topic { get; }

    /// <summary>Every message that the topic was last seen to have has been given.</summary>
    bool IsAtEnd { get; }

    /// <summary>The messages that it has beyond those.</summary>
    long Lag { get; }

    /// <param name="offsets">The next of each partition; 0 if it is not listed.</param>
    void StartAt(IReadOnlyDictionary<int, long> offsets);

    /// <summary>The next message, or null if none comes in time. Each partition keeps its order.</summary>
    /// <exception cref="BrokerUnavailableException">Try again later: nothing has been skipped.</exception>
    FeedMessage? Next(TimeSpan wait);
}

/// <param name="Value">
/// Null for no message, but a jump: the offset that was due is not in the topic, and the oldest follows this.
/// </param>
public sealed record FeedMessage(int Partition, long Offset, long UnixMs, byte[]? Value);
