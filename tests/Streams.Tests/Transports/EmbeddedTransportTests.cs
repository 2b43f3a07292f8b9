namespace Gaia.Xm.Streams.Tests;

public sealed class EmbeddedTransportTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Contract => TransportContract.Names;

    private long BytesOnDisk => new DirectoryInfo(scratch.Root).GetFiles().Sum(file => file.Length);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Contract))]
    public void Keeps_the_contract(string clause) => TransportContract.Check(clause, Writer);

    [Fact]
    public void History_takes_less_disk_than_its_records()
    {
        using var writer = Writer();
        byte[] repetitive = [.. Enumerable.Range(0, 800_000).Select(i => (byte)(i % 200))];

        writer.Append(Topic.History, 1, repetitive);
        writer.Commit([[1]]);

        Assert.InRange(BytesOnDisk, 1, repetitive.Length / 4);
    }

    [Fact]
    public void A_second_writer_is_refused_until_the_first_has_gone()
    {
        using (Writer())
        {
            Assert.Contains("one writer at a time", Assert.Throws<EngineException>(Writer).Message);
        }

        Writer().Dispose();
    }

    [Fact]
    public void A_reader_follows_commits_and_keeps_its_records_through_a_compaction()
    {
        using var writer = Writer();
        using var reader = Reader();
        var record = writer.Store(Topic.Solutions, 400_000, seed: 1);
        Assert.Empty(reader.ReadControl());
        writer.Commit([[7]]);
        Assert.Equal([7], Assert.Single(reader.ReadControl()).Value);

        writer.Compact([], [record.Address]);
        reader.AssertHolds(record);
        reader.ReadControl();
        Assert.Throws<RecordGoneException>(() => reader.AssertHolds(record));
    }

    [Fact]
    public async Task Readers_that_start_while_the_writer_compacts_find_the_records_of_the_commit_that_they_read()
    {
        using var writer = Writer();
        var stored = new Stored[60];
        void Round(int round)
        {
            stored[round] = writer.Store(Topic.Solutions, 20_000, seed: round);
            writer.Commit([[(byte)round]]);
            writer.Compact([stored[round].Address], []);
        }

        Round(0);
        var writing =
            Task.Factory.StartNew(() => Enumerable.Range(1, 59).ToList().ForEach(Round), TaskCreationOptions.LongRunning);
        do
        {
            using var reader = Reader();
            reader.AssertHolds(stored[reader.ReadControl()[^1].Value[0]]);
        }
        while (!writing.IsCompleted);
        await writing;
    }

    [Fact]
    public void Abandoned_records_take_no_room_though_a_later_commit_follows()
    {
        using var writer = Writer();
        writer.AssertHolds(writer.Store(Topic.Detections, 800_000, seed: 1));
        writer.Abandon();
        var kept = writer.Store(Topic.Detections, 1000, seed: 2);
        writer.AssertHolds(kept);
        writer.Commit([[1]]);
        Assert.InRange(BytesOnDisk, 1000, 4000);
    }

    [Fact]
    public void Records_may_end_and_logs_reopen_anywhere_near_the_end_of_a_page()
    {
        for (int shortBy = 80; shortBy <= 116; shortBy += 3)
        {
            string folder = scratch[$"{shortBy}"];
            var stored = new List<Stored>();
            foreach (int size in new[] { RecordLayout.PageBytes - shortBy, 5, 100 })
            {
                using var writer = EmbeddedTransport.Open(folder, writer: true);
                stored.Add(writer.Store(Topic.Sources, size, seed: size));
                writer.Commit([]);
                Assert.All(stored, writer.AssertHolds);
            }
        }
    }

    [Fact]
    public void What_a_crash_leaves_after_the_last_commit_is_dropped()
    {
        using var copy = new Scratch();
        Stored kept;
        using (var writer = Writer())
        {
            kept = writer.Store(Topic.Detections, 1000, seed: 1);
            writer.Commit([[1]]);
            writer.Store(Topic.Detections, 800_000, seed: 2);
            writer.Store(Topic.Sources, 800_000, seed: 3);
            Shell.Run("cp", "-r", scratch.Root + "/.", copy.Root);
        }

        copy.Write("detections.1.log", "half of a compaction");
        using var restarted = EmbeddedTransport.Open(copy.Root, writer: true);
        Assert.InRange(new DirectoryInfo(copy.Root).GetFiles().Sum(file => file.Length), 1000, 2000);
        Assert.Single(restarted.ReadControl());
        Assert.All([kept, restarted.Store(Topic.Detections, 1000, seed: 4)], restarted.AssertHolds);
    }

    [Theory]
    [InlineData("commit")]
    [InlineData("control.0.log")]
    [InlineData("solutions.1.log")]
    [InlineData("solutions.1.moves")]
    public void A_file_that_is_changed_cut_or_lost_is_refused_by_name_or_still_gives_every_byte(string name)
    {
        Stored record;
        using (var writer = Writer())
        {
            record = writer.Store(Topic.Solutions, 100, seed: 1);
            writer.Store(Topic.Solutions, 10_000, seed: 2);
            writer.Commit([Stored.Bytes(100, 3)]);
            writer.Compact([record.Address], []);
        }

        byte[] sound = File.ReadAllBytes(scratch[name]);
        int step = name == "commit" ? 23 : 1, refusals = 0;
        for (int i = 0; i < sound.Length; i += step)
        {
            byte[] changed = [.. sound];
            changed[i] ^= 0x10;
            File.WriteAllBytes(scratch[name], changed);
            if (Record.Exception(ReadEverything) is { } error)
            {
                Assert.Contains(name, Assert.IsType<EngineException>(error).Message);
                refusals++;
            }
        }

        Assert.True(refusals >= Math.Min(sound.Length, 116) / step);
        File.WriteAllBytes(scratch[name], sound[..^1]);
        Assert.Contains(name, Assert.Throws<EngineException>(Writer).Message);
        File.Delete(scratch[name]);
        Assert.Contains(name, Assert.Throws<EngineException>(Writer).Message);

        void ReadEverything()
        {
            using var reader = Reader();
            Assert.Equal(Stored.Bytes(100, 3), Assert.Single(reader.ReadControl()).Value);
            reader.AssertHolds(record);
        }
    }

    [Fact]
    public void An_unknown_format_version_is_refused()
    {
        Writer().Dispose();
        byte[] bytes = File.ReadAllBytes(scratch["commit"]);
        bytes[4] = 9;
        File.WriteAllBytes(scratch["commit"], bytes);
        Assert.Contains("format version 9", Assert.Throws<EngineException>(Reader).Message);
    }

    [Fact]
    public void After_a_hundred_rounds_the_disk_holds_little_more_than_the_live_records()
    {
        var random = new Random(5);
        var cells = new Dictionary<int, Stored>();
        using var writer = Writer();
        var detections = writer.Store(Topic.Detections, 1000, seed: 0);
        for (int round = 0; round < 100; round++)
        {
            for (int i = 0; i < 4; i++)
            {
                cells[random.Next(40)] = writer.Store(Topic.Solutions, 20_000, seed: random.Next());
            }

            writer.Commit([[1]]);
            writer.Compact([.. cells.Values.Select(record => record.Address)], []);
            Assert.InRange(BytesOnDisk, 20_000 * cells.Count, (30_000 * cells.Count) + 10_000);
        }

        Assert.All(cells.Values.Append(detections), writer.AssertHolds);
    }

    private EmbeddedTransport Writer() => EmbeddedTransport.Open(scratch.Root, writer: true);

    private EmbeddedTransport Reader() => EmbeddedTransport.Open(scratch.Root, writer: false);
}
