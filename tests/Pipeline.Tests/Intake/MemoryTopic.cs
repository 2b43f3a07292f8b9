using System.Collections;
using System.Text;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>Another producer's topic, in memory.</summary>
internal sealed class MemoryTopic(int partitions = 1)
{
    private readonly List<FeedMessage> messages = [];
    private readonly long[] ends = new long[partitions];

    public static byte[] Json(Detection d) => Encoding.UTF8.GetBytes(
        $$"""{"transit_id": {{d.TransitId}}, "time": {{d.Time:R}}, "ra": {{d.Ra:R}}, "dec": {{d.Dec:R}}, "mag": {{d.Mag:R}}, """
        + $$""" "scan_angle": {{d.ScanAngle:R}}}""");

    public MemoryTopic Send(params IEnumerable<byte[]> values)
    {
        foreach (byte[] value in values)
        {
            int partition = messages.Count % partitions;
            messages.Add(new(partition, ends[partition]++, 1000 + messages.Count, value));
        }

        return this;
    }

    /// <param name="batchSize">Asked for each batch.</param>
    public Subscription Subscribe(Ledger ledger, Job job, Func<int> batchSize) =>
        new(new Reader(this, batchSize), new(null, new(null, new Hashtable())), ledger, job) { Beat = default };

    public void Drain(Survey survey, int batchSize = int.MaxValue)
    {
        using var subscription = Subscribe(survey.Ledger, survey.Job, () => batchSize);
        while (!subscription.IsAtEnd)
        {
            subscription.Poll(default);
        }
    }

    private sealed class Reader(MemoryTopic topic, Func<int> batchSize) : IFeed
    {
        private int next, left = batchSize();

        public string Topic => "alerts";

        public bool IsAtEnd => Lag == 0;

        public long Lag => topic.messages.Count - next;

        public void StartAt(IReadOnlyDictionary<int, long> offsets) => next = (int)offsets.Values.Sum();

        public FeedMessage? Next(TimeSpan wait)
        {
            if (left-- > 0 && !IsAtEnd)
            {
                return topic.messages[next++];
            }

            left = batchSize();
            return null;
        }

        public void Dispose()
        {
        }
    }
}
