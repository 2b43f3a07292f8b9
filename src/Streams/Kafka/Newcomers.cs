using System.Text;
using Confluent.Kafka;

namespace Gaia.Xm.Streams;

/// <summary>
/// Brokers take seconds to admit a worker to its group, which is longer than many a run. Meanwhile the workers that have just
/// started divide the partitions among themselves: each says on the workers topic when it comes, what it holds, and when it lets
/// go. None takes what another holds. A mistake here only repeats or delays work, since the first record of a share counts and
/// the group has the last word.
/// </summary>
internal sealed class Newcomers : IDisposable
{
    /// <summary>So that workers which are started together know of each other before their first share.</summary>
    private const int GatheringMs = 100;

    private const int MostMessagesBack = 1000;

    private const string Came = "came", Holds = "holds", Left = "left";

    private readonly string id = $"{Guid.NewGuid():N}";
    private readonly Sender sender;
    private readonly TopicPartition topic;
    private readonly Tail tail;
    private readonly TimeSpan session;
    private readonly int partitions;
    private readonly long cameAt = Environment.TickCount64;

    /// <summary>Those that have not left, in the order in which they came.</summary>
    private readonly List<(string Id, DateTime At, string[] Held)> present = [];

    private int[] declared = [];

    /// <summary>Once this worker has let go: until when it leaves to the others what they hold.</summary>
    private long? patientUntil;
    private long? aloneSince;
    private bool hasEnded;

    public Newcomers(KafkaClients clients, Outage outage, Sender sender, RecordReader reader, int partitions)
    {
        (this.sender, this.partitions, session, topic) =
            (sender, partitions, clients.Session, new(clients.Options.WorkersTopic, 0));
        long offset = Say(Came).GetAwaiter().GetResult();
        tail = new(
            clients, outage, reader, topic, Math.Max(offset - MostMessagesBack, reader.With(asker => asker.Extent(topic)).Low));
    }

    /// <summary>The partitions to work on now. Call between shares only.</summary>
    /// <param name="assigned">The group's, or null if it has not yet spoken.</param>
    public IReadOnlyCollection<int> Held(int[]? assigned)
    {
        if (hasEnded)
        {
            return assigned!;
        }

        Thread.Sleep((int)Math.Max(0, cameAt + GatheringMs - Environment.TickCount64));
        Follow();
        var taken = present.Where(other => other.Id != id).SelectMany(other => other.Held).ToHashSet();
        if (assigned?.Length == partitions && taken.Count > 0 && patientUntil is null)
        {
            // The group has not admitted the other yet; or it is dead, which a session's wait will show.
            aloneSince ??= Environment.TickCount64;
            assigned = Environment.TickCount64 - aloneSince < session.TotalMilliseconds ? null : assigned;
        }

        int[] free =
            [.. (assigned ?? Enumerable.Range(0, partitions).Where(IsOwn)).Where(number => !taken.Contains($"{number}"))];
        if (assigned is null)
        {
            if (!free.SequenceEqual(declared))
            {
                Say(string.Join(' ', [Holds, .. (declared = free).Select(number => $"{number}")]));
            }

            return free;
        }

        if (patientUntil is null)
        {
            // It stays present, or one that the group has yet to tell would take every partition.
            Say(Holds);
            patientUntil = Environment.TickCount64 + (long)session.TotalMilliseconds;
        }

        // Another newcomer may be in the middle of a share that the group has given to this one.
        if (free.Length < assigned.Length && assigned.Length < partitions && Environment.TickCount64 < patientUntil)
        {
            return free;
        }

        hasEnded = true;
        tail.Dispose();
        return assigned;

        bool IsOwn(int number) => (present.ElementAtOrDefault(number * present.Count / partitions).Id ?? id) == id;
    }

    public void Dispose()
    {
        try
        {
            Say(Left);
        }
        catch (BrokerUnavailableException)
        {
            // Others then wait for the group, as they do after a kill.
        }

        tail.Dispose();
    }

    private Task<long> Say(string words) => sender.Send(topic, id, Encoding.ASCII.GetBytes(words));

    private void Follow()
    {
        foreach (var (_, message) in tail.Read().Messages)
        {
            int place = present.FindIndex(other => other.Id == message.Key);
            switch (Encoding.ASCII.GetString(message.Value ?? []).Split(' '))
            {
                case [Came] when place < 0 && message.Key is not null:
                    present.Add((message.Key, message.Timestamp.UtcDateTime, []));
                    break;
                case [Holds, .. var numbers] when place >= 0:
                    present[place] = present[place] with { Held = numbers };
                    break;
                case [Left] when place >= 0:
                    present.RemoveAt(place);
                    break;
            }
        }

        // One that came much earlier is in the group by now, or was killed.
        var own = present.Find(other => other.Id == id).At;
        present.RemoveAll(other => own - other.At > session);
    }
}
