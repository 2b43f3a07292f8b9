using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

internal sealed class CrashException : Exception;

/// <summary>Topics in memory, shared by any number of clients.</summary>
internal sealed class MemoryBroker(int partitions)
{
    private readonly int[] reads = new int[Topics.All.Count];
    private long offsets;

    public int Partitions { get; set; } = partitions;

    public List<byte[]> Control { get; } = [];

    public Dictionary<RecordAddress, byte[]> Data { get; } = [];

    public List<RecordAddress> Tombstones { get; } = [];

    /// <summary>The outward topic, if the test gives it one.</summary>
    public List<(string Key, byte[] Value)> Outward { get; set; }

    public int LargestMessage { get; private set; }

    public long BytesRead { get; private set; }

    public long BytesStored => Data.Values.Sum(value => (long)value.Length);

    public int RecordsRead(params Topic[] topics) => topics.Sum(topic => reads[(int)topic]);

    public Client Connect() => new(this);

    /// <summary>One process's view of the broker.</summary>
    public sealed class Client(MemoryBroker broker) : ITransport
    {
        private int controlRead;

        public int Partitions => broker.Partitions;

        public int[] Held { get; set; } = [.. Enumerable.Range(0, broker.Partitions)];

        /// <summary>
        /// Runs before and after each thing that the client does: here a test crashes it, or lets another process act.
        /// </summary>
        public Action Between { get; set; } = () => { };

        /// <summary>Told each control message that has been sent.</summary>
        public Action<byte[]> Sent { get; set; } = _ => { };

        public bool CanPublish => broker.Outward is not null;

        public IReadOnlyCollection<int> AssignedPartitions() => Held;

        public void Publish(IEnumerable<(string Key, byte[] Value)> messages)
        {
            foreach (var some in messages.Chunk(40))
            {
                Between();
                broker.Outward.AddRange(some);
            }

            Between();
        }

        public Task<RecordAddress> Append(Topic topic, int key, ReadOnlySpan<byte> value)
        {
            Between();
            lock (broker)
            {
                var address = new RecordAddress(topic, key % Partitions, broker.offsets++, value.Length, key, 0);
                broker.Data[address] = value.ToArray();
                broker.LargestMessage = Math.Max(broker.LargestMessage, value.Length);
                return Task.FromResult(address);
            }
        }

        public void Read(RecordAddress address, PooledList<byte> value)
        {
            Between();
            lock (broker)
            {
                value.Clear();
                value.Add(broker.Data.GetValueOrDefault(address) ?? throw new RecordGoneException($"{address} is gone"));
                broker.BytesRead += value.Count;
                broker.reads[(int)address.Topic]++;
            }
        }

        public void Commit(IReadOnlyList<byte[]> controlRecords)
        {
            foreach (byte[] record in controlRecords)
            {
                Between();
                broker.Control.Add(record);
                broker.LargestMessage = Math.Max(broker.LargestMessage, record.Length);
                Sent(record);
            }

            Between();
        }

        /// <summary>
        /// It goes back less far than it is asked to, so that short topics too are searched for their snapshot.
        /// </summary>
        public bool SeekControl(long count) => (controlRead = (int)Math.Max(0, broker.Control.Count - count / 64)) == 0;

        public IReadOnlyList<(long Offset, byte[] Value)> ReadControl()
        {
            Between();
            return [.. broker.Control.Skip(controlRead).Select(value => ((long)controlRead++, value))];
        }

        public void Compact(IEnumerable<RecordAddress> live, IReadOnlyCollection<RecordAddress> dead)
        {
            Assert.Empty(live.Intersect(dead));
            foreach (var address in dead)
            {
                Between();
                broker.Data.Remove(address);
                broker.Tombstones.Add(address);
            }
        }

        public void ReportProgress(IEnumerable<RecordAddress> done)
        {
        }

        public void Dispose()
        {
        }
    }
}
