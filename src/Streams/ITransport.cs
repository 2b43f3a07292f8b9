using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// The topics of one workspace, on the embedded log or on Kafka. Data records are written freely, by any thread, and count
/// only once a record on the totally ordered control topic names their addresses.
/// </summary>
public interface ITransport : IDisposable
{
    /// <summary>Of each data topic; also the number of shares into which a stage's work is cut.</summary>
    int Partitions { get; }

    /// <summary>
    /// Whether there is an outward topic, NAME.changes, to <see cref="Publish"/> to. The embedded log has none.
    /// </summary>
    bool CanPublish => false;

    /// <summary>The messages of other producers that <see cref="ReadControl"/> has passed over.</summary>
    long StrayMessages => 0;

    /// <summary>The partitions that this worker holds. Ask between shares; the first call joins the consumer group.</summary>
    IReadOnlyCollection<int> AssignedPartitions();

    /// <summary>Copies the value before it returns, and blocks while too much is in flight. Thread-safe.</summary>
    /// <param name="key">The record's first time window or HEALPix cell, which decides its partition.</param>
    Task<RecordAddress> Append(Topic topic, int key, ReadOnlySpan<byte> value);

    /// <summary>Replaces the buffer's content with a record's checked value. Thread-safe.</summary>
    /// <exception cref="RecordGoneException">The record has expired, or has been compacted away.</exception>
    /// <exception cref="EngineException">The record is damaged; the message names its place.</exception>
    void Read(RecordAddress address, PooledList<byte> value);

    /// <summary>Makes every data record appended so far durable, and then these control records.</summary>
    void Commit(IReadOnlyList<byte[]> controlRecords);

    /// <summary>
    /// The same for the parts of a snapshot. The embedded log, where they cannot but lie at that offset, keeps them alone.
    /// </summary>
    void CommitSnapshot(long offset, IReadOnlyList<byte[]> parts) => Commit(parts);

    /// <summary>
    /// Sends plain messages to the outward topic, each to the partition that Java's client would choose for its key, and in
    /// order there. Returns once all are acknowledged.
    /// </summary>
    void Publish(IEnumerable<(string Key, byte[] Value)> messages) => throw new NotSupportedException();

    /// <summary>Makes the reading of control start at least so many offsets before its end. Call it with rising counts.</summary>
    /// <returns>Whether that is its beginning.</returns>
    bool SeekControl(long count) => true;

    /// <summary>The control records not yet given, through the topic's present end, with their offsets.</summary>
    IReadOnlyList<(long Offset, byte[] Value)> ReadControl();

    /// <summary>Waits until another process has added a control record, at the longest for the time given.</summary>
    void AwaitControl(TimeSpan longest, CancellationToken cancellation) => cancellation.WaitHandle.WaitOne(longest);

    /// <summary>Deletes what was appended since the last commit, as compacting and disposing do.</summary>
    void Abandon()
    {
    }

    /// <summary>
    /// Frees what is no longer needed, as and when that is worth while; no address changes. Kafka deletes the
    /// <paramref name="dead"/>. The embedded log, whose only writer is the caller, keeps just the <paramref name="live"/> of each
    /// topic that either list names.
    /// </summary>
    void Compact(IEnumerable<RecordAddress> live, IReadOnlyCollection<RecordAddress> dead);

    /// <summary>Tells the consumer group that these records are worked through, so that lag tools see it.</summary>
    void ReportProgress(IEnumerable<RecordAddress> done);
}
