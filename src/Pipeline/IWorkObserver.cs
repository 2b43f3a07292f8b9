using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>What a worker tells metrics and logs. All calls come from the worker's one thread.</summary>
public interface IWorkObserver
{
    /// <summary>The worker has read the control topic to its end: several times a second when idle, and between shares.</summary>
    void Polled(WorkspaceStatus status);

    /// <summary>Told at each poll how many messages of other producers the control topic has held.</summary>
    void PassedOver(long strayMessages);

    void ShareStarted(string cycle, string stage, int share);

    void ShareFinished(ShareReport report);

    /// <param name="segment">Null if the file repeats an earlier segment.</param>
    void FileIngested(string file, SegmentStatus? segment);

    void FileSetAside(string file, string reason);

    /// <param name="lag">The messages of the subscribed topic that are not yet sealed.</param>
    /// <param name="outage">Why the topic or its schemas are out of reach, if they are.</param>
    void FeedRead(long lag, string? outage);

    void MessagesIngested(string topic, int messages, SegmentStatus segment, IReadOnlyList<SetAside> setAside);

    /// <summary>The offset that was due is not in the partition, which is read from its oldest.</summary>
    void OffsetsMissed(string topic, int partition, long due, long oldest);

    /// <summary>The broker is out of reach; the worker will try again.</summary>
    void Interrupted(string cause);
}

/// <param name="Stage">One of <see cref="Stages.Names"/>.</param>
/// <param name="Tally">What the share solved, cells solved afresh included; empty for the time stage.</param>
public sealed record ShareReport(
    string Cycle, string Stage, int Share, int ThroughSegment, TimeSpan Work, TimeSpan Checkpoint, Tally Tally);
