using System.Diagnostics;

namespace Gaia.Xm.Streams.Tests;

public sealed class KeyedStoreTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly PooledList<byte> value = new();

    private string View => scratch["view"];

    private long BytesOnDisk => new DirectoryInfo(View).GetFiles("*", SearchOption.AllDirectories).Sum(file => file.Length);

    public void Dispose()
    {
        scratch.Dispose();
        value.Dispose();
    }

    [Fact]
    public void It_behaves_as_a_dictionary_that_goes_back_to_its_last_checkpoint_on_reopening()
    {
        var random = new Random(1);
        byte[] noise = new byte[4 << 20];
        random.NextBytes(noise);
        int[] edges = [0, 1, 32_767, 32_768, 32_769, 65_536, 2_000_000];
        var saved = new Dictionary<StoreKey, ArraySegment<byte>>();
        for (int life = 0; life < 8; life++)
        {
            using var store = KeyedStore.Open(View);
            var model = new Dictionary<StoreKey, ArraySegment<byte>>(saved);
            for (int step = 0; step < 12_000; step++)
            {
                var key = new StoreKey(random.Next(3), (long)random.Next(life % 2 == 0 ? 1500 : 100) << 40);
                Assert.Equal(model.TryGetValue(key, out var expected), store.Read(key, value));
                Assert.True(value.Span.SequenceEqual(expected), $"Life {life}, step {step}");
                int size = random.Next(200) == 0 ? edges[random.Next(edges.Length)] : random.Next(2) == 0
                    ? 16
                    : random.Next(8000);
                if (random.Next(5) == 0)
                {
                    store.Delete(key);
                    model.Remove(key);
                }
                else
                {
                    store.Write(key, model[key] = new(noise, random.Next(1 << 20), size));
                }

                if (random.Next(2500) == 0)
                {
                    store.Checkpoint();
                    saved = new(model);
                }
            }
        }
    }

    [Fact]
    public void Threads_that_share_keys_read_only_whole_values()
    {
        using var store = KeyedStore.Temporary(scratch.Root);
        Parallel.For(0, 2000, new ParallelOptions { MaxDegreeOfParallelism = 4 }, i =>
        {
            using var read = new PooledList<byte>();
            store.Write(new(1, i % 300), read.Reset(400 * (1 + (i % 251)), (byte)(i % 251)));
            Assert.True(!store.Read(new(1, i * 7 % 300), read)
                || (read.Count == 400 * (1 + read[0]) && !read.Span.ContainsAnyExcept(read[0])));
        });
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));
    }

    [Fact]
    public void A_borrower_beside_a_worker_and_a_worker_after_a_kill_are_exactly_at_a_checkpoint()
    {
        var random = new Random(2);
        for (int life = 0; life < 3; life++)
        {
            using var worker = Process.Start(new ProcessStartInfo(
                Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(StoreWriter).Assembly.Location, View])
            { RedirectStandardOutput = true });
            int done = 0;
            try
            {
                for (int i = 0; i < 3; i++)
                {
                    done = Convert.ToInt32(worker.StandardOutput.ReadLine(), provider: null);
                    using var borrowed = KeyedStore.Borrow(View, scratch.Root);
                    Assert.InRange(StoreWriter.Check(borrowed), Math.Max(1, done), int.MaxValue);
                }

                Thread.Sleep(random.Next(30));
            }
            finally
            {
                worker.Kill();
                worker.WaitForExit();
            }

            done += worker.StandardOutput.ReadToEnd().Count('\n');
            using var store = KeyedStore.Open(View);
            Assert.InRange(StoreWriter.Check(store), done, done + 1);
        }
    }

    [Fact]
    public void A_borrower_keeps_its_checkpoint_and_its_own_writes_and_a_second_worker_has_its_own_slot()
    {
        using var worker = KeyedStore.Open(View);
        Fill(worker, table: 1, keys: 100, mark: 1);
        worker.Checkpoint();
        long bytes = BytesOnDisk;
        using var borrowed = KeyedStore.Borrow(View, scratch["scratch"]);
        Fill(borrowed, table: 2, keys: 4000, mark: 2);
        Assert.Equal(bytes, BytesOnDisk);
        Assert.False(worker.Read(new(2, 0), value));

        using var second = KeyedStore.Open(View);
        Assert.False(second.Read(new(1, 0), value));

        worker.Clear();
        Assert.Equal(
            (100, 4000), (Count(borrowed, table: 1, keys: 100, mark: 1), Count(borrowed, table: 2, keys: 4000, mark: 2)));
    }

    [Theory]
    [InlineData("checkpoint")]
    [InlineData("*.log")]
    [InlineData("*.index")]
    public void A_file_that_is_flipped_cut_or_lost_gives_an_empty_store_or_an_error_but_never_an_older_value(string pattern)
    {
        const int Keys = 2000;
        var random = new Random(3);
        Action<string>[] harms =
        [
            File.Delete, path => Change(path, file => file.SetLength(file.Length - 1)),
            path => Change(path, file => file.SetLength(0)),
            path => Change(path, file => Flip(file, 4)), path => Change(path, file => Flip(file, file.Length - 1)),
            path => Change(path, file => Flip(file, random.NextInt64(file.Length / 2, file.Length))),
        ];
        foreach (var harm in harms)
        {
            using (var store = KeyedStore.Open(View))
            {
                store.Clear();
                Fill(store, table: 1, Keys / 2, mark: 1);
                Fill(store, table: 1, Keys, mark: 2, size: 3000);
                store.Checkpoint();
            }

            harm(Directory.GetFiles(Path.Combine(View, "0"), pattern).Single());
            using var reopened = KeyedStore.Open(View);
            try
            {
                // Only the log can be damaged where nobody looks.
                Assert.Contains(Count(reopened, table: 1, Keys, mark: 2), new[] { 0, pattern == "*.log" ? Keys : 0 });
            }
            catch (StoreDamagedException)
            {
                reopened.Clear();
            }

            Fill(reopened, table: 1, keys: 10, mark: 3);
            Assert.Equal(10, Count(reopened, table: 1, keys: 10, mark: 3));
        }
    }

    [Fact]
    public void A_value_that_is_damaged_after_the_start_is_refused_by_name()
    {
        using var store = KeyedStore.Open(View);
        Fill(store, table: 1, keys: 3000, mark: 1);
        string log = Directory.GetFiles(Path.Combine(View, "0"), "*.log").Single();
        Change(log, file => Flip(file, 2000));
        Assert.Contains(
            "checksum at byte 1032", Assert.Throws<StoreDamagedException>(() => store.Read(new(1, 0), value)).Message);
    }

    [Fact]
    public void The_disk_follows_the_live_data_and_an_unwanted_table_is_freed()
    {
        const int LiveBytes = 2000 * 5000, IndexBytes = 9 << 20;
        using var store = KeyedStore.Open(View);
        for (byte round = 0; round < 8; round++)
        {
            Fill(store, table: 1, keys: 2000, mark: round);
            store.Checkpoint();
            Assert.InRange(BytesOnDisk, LiveBytes, (3 * LiveBytes) + IndexBytes);
        }

        Fill(store, table: 2, keys: 10, mark: 9);
        store.Checkpoint(table => table == 2);
        Assert.InRange(BytesOnDisk, 50_000, 60_000);
        Assert.Equal((0, 10), (Count(store, table: 1, keys: 2000, mark: 7), Count(store, table: 2, keys: 10, mark: 9)));
    }

    private static void Change(string path, Action<FileStream> change)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        change(file);
    }

    private static void Flip(FileStream file, long position)
    {
        file.Position = position;
        int sound = file.ReadByte();
        file.Position = position;
        file.WriteByte((byte)(sound ^ 4));
    }

    private void Fill(KeyedStore store, long table, int keys, byte mark, int size = 5000)
    {
        for (int id = 0; id < keys; id++)
        {
            store.Write(new(table, id), value.Reset(size, mark));
        }
    }

    /// <summary>Those that are there must have the mark.</summary>
    private int Count(KeyedStore store, long table, int keys, byte mark) => Enumerable.Range(0, keys).Count(id =>
    {
        bool found = store.Read(new(table, id), value);
        Assert.False(value.Span.ContainsAnyExcept(mark));
        return found;
    });
}
