using Confluent.Kafka;

namespace Gaia.Xm.Streams;

/// <summary>
/// Brokers take seconds to admit a worker to its group, which is longer than many a run. Meanwhile the workers that have just started
/// divide the partitions among themselves: each says on the workers topic when it comes, and when it lets go. A mistake here only
/// repeats or delays work, since the first record of a share counts and the group has the last word.
/// </summary>
internal sealed class Newcomers : IDisposable
{
    /// <summary>So that workers which are started together know of each other before their first share.</summary>
    private const int GatheringMs = 60;

    private const int MostMessagesBack = 1000;

    private readonly string id = $"{Guid.NewGuid():N}";
    private readonly Sender sender;
    private readonly TopicPartition topic;
    private readonly Tail tail;
    private readonly TimeSpan session;
    private readonly int partitions;
    private readonly long cameAt = Environment.TickCount64;

    /// <summary>Those that have not let go, in the order in which they came.</summary>
    private readonly List<(string Id, DateTime At)> present = [];

    /// <summary>Who had each partition when this worker let go, and until when that is respected.</summary>
    private (string[] Holders, long Until)? handover;

    public Newcomers(KafkaClients clients, Outage outage, Sender sender, RecordReader reader, int partitions)
    {
        (this.sender, this.partitions, session, topic) = (sender, partitions, clients.Session, new(clients.Options.WorkersTopic, 0));
        long offset = sender.Send(topic, id, "came"u8.ToArray()).GetAwaiter().GetResult();
        tail = new(clients, outage, reader, topic, Math.Max(offset - MostMessagesBack, reader.With(asker => asker.Extent(topic)).Low));
    }

    /// <summary>The partitions to work on now. Call between shares only.</summary>
    /// <param name="assigned">The group's, or null if it has not yet spoken.</param>
    public IReadOnlyCollection<int> Held(int[]? assigned)
    {
        if (handover is { Holders: [] })
        {
            return assigned!;
        }

        Thread.Sleep((int)Math.Max(0, cameAt + GatheringMs - Environment.TickCount64));
        Follow();
        if (handover is null)
        {
            string[] holders = [.. Enumerable.Range(0, partitions)
                .Select(partition => present.ElementAtOrDefault(partition * present.Count / partitions).Id ?? id)];
            if (assigned is null)
            {
                return [.. Enumerable.Range(0, partitions).Where(partition => holders[partition] == id)];
            }

            LetGo();
            handover = (holders, Environment.TickCount64 + (long)session.TotalMilliseconds);
        }

        // Another newcomer may be in the middle of a share that the group has given to this one.
        var (earlier, until) = handover.Value;
        int[] free = Array.FindAll(
            assigned!, number => number >= partitions || earlier[number] == id || !present.Exists(other => other.Id == earlier[number]));
        if (free.Length < assigned!.Length && assigned.Length < partitions && Environment.TickCount64 < until)
        {
            return free;
        }

        handover = ([], 0);
        tail.Dispose();
        return assigned;
    }

    public void Dispose()
    {
        if (handover is null)
        {
            try
            {
                LetGo();
            }
            catch (BrokerUnavailableException)
            {
                // Others then wait for the group, as they do after a kill.
            }
        }

        tail.Dispose();
    }

    private void LetGo() => sender.Send(topic, id, "let go"u8.ToArray());

    private void Follow()
    {
        foreach (var (_, message) in tail.Read().Messages)
        {
            present.RemoveAll(other => other.Id == message.Key);
            if (message.Key is not null && message.Value.AsSpan().SequenceEqual("came"u8))
            {
                present.Add((message.Key, message.Timestamp.UtcDateTime));
            }
        }

        // One that came much earlier and has never let go was killed.
        var own = present.Find(other => other.Id == id).At;
        present.RemoveAll(other => own - other.At > session);
    }
}
