namespace Gaia.Xm.Streams.Tests;

/// <summary>What the stages rely on, whichever transport carries their topics.</summary>
internal static class TransportContract
{
    private static readonly Dictionary<string, Action<Func<ITransport>>> Clauses = new Action<Func<ITransport>>[]
    {
        ANewWorkspaceIsEmptyAndItsReaderDoesNotWait,
        RecordsOfEverySizeComeBackAfterARestart,
        ControlRecordsAreGivenOnceAndInOrder,
        ThreadsAppendAndReadAtOnce,
        CompactionKeepsLiveRecordsAtTheirAddresses,
        AValueOverTheLimitIsRefused,
        ALoneWorkerHoldsEveryPartition,
    }.ToDictionary(clause => clause.Method.Name);

    public static TheoryData<string> Names => [.. Clauses.Keys];

    /// <param name="open">Opens the same workspace, as its writer, each time.</param>
    public static void Check(string clause, Func<ITransport> open) => Clauses[clause](open);

    private static void ANewWorkspaceIsEmptyAndItsReaderDoesNotWait(Func<ITransport> open)
    {
        using var transport = open();
        Assert.Empty(transport.ReadControl());
    }

    private static void RecordsOfEverySizeComeBackAfterARestart(Func<ITransport> open)
    {
        var stored = new List<Stored>();
        int[] sizes = [0, 1, 3, 511, 262_037, 262_144, Topics.MaxValueBytes];
        for (int restart = 0; restart < 2; restart++)
        {
            using var writer = open();
            stored.AddRange(
                Topics.All.SelectMany(topic => sizes.Select(size => writer.Store(topic, size, seed: size + restart))));
            writer.Commit([[1]]);
        }

        using var transport = open();
        stored.Reverse();
        Assert.All(stored, transport.AssertHolds);
    }

    private static void ControlRecordsAreGivenOnceAndInOrder(Func<ITransport> open)
    {
        byte[][] records = [[1], [2, 2], Stored.Bytes(700_000, 3), [4]];
        using (var writer = open())
        {
            writer.Commit(records[..3]);
            Assert.Equal(records[..3], writer.ReadControl().Select(record => record.Value));
            Assert.Empty(writer.ReadControl());
            writer.Commit(records[3..]);
            Assert.Equal(records[3], Assert.Single(writer.ReadControl()).Value);
        }

        using var transport = open();
        var all = transport.ReadControl();
        Assert.Equal(records, all.Select(record => record.Value));
        Assert.Equal([0, 1, 2, 3], all.Select(record => record.Offset));
    }

    private static void ThreadsAppendAndReadAtOnce(Func<ITransport> open)
    {
        using var transport = open();
        var stored = new Stored[400];
        var options = new ParallelOptions { MaxDegreeOfParallelism = 4 };
        Parallel.For(
            0, stored.Length, options, i => stored[i] = transport.Store(Topic.Candidates, 1 + (i * 997 % 20_000), seed: i));
        transport.Commit([[1]]);
        new Random(1).Shuffle(stored);
        Parallel.ForEach(stored, options, transport.AssertHolds);
        Assert.Equal(
            stored.Length, stored.Select(record => (record.Address.Partition, record.Address.Offset)).Distinct().Count());
    }

    private static void CompactionKeepsLiveRecordsAtTheirAddresses(Func<ITransport> open)
    {
        var live = new List<Stored>();
        for (int round = 0; round < 3; round++)
        {
            using var writer = open();
            var fresh =
                Enumerable.Range(0, 12).Select(i => writer.Store(Topic.Solutions, 30_000, seed: (12 * round) + i)).ToList();
            writer.Commit([[1]]);
            live.AddRange(fresh[5..7]);
            writer.Compact([.. live.Select(record => record.Address)], [.. fresh.Except(live).Select(record => record.Address)]);
            Assert.All(live, writer.AssertHolds);
        }

        using var transport = open();
        Assert.All(live, transport.AssertHolds);
    }

    private static void AValueOverTheLimitIsRefused(Func<ITransport> open)
    {
        using var transport = open();
        Assert.Throws<ArgumentOutOfRangeException>(() => transport.Store(Topic.Sources, Topics.MaxValueBytes + 1, seed: 0));
    }

    private static void ALoneWorkerHoldsEveryPartition(Func<ITransport> open)
    {
        using var transport = open();
        Assert.True(SpinWait.SpinUntil(() => transport.AssignedPartitions().Count > 0, TimeSpan.FromMinutes(1)));
        Assert.Equal(Enumerable.Range(0, transport.Partitions), transport.AssignedPartitions().Order());
    }
}
