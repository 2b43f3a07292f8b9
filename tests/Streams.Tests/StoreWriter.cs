namespace Gaia.Xm.Streams.Tests;

/// <summary>A process that rewrites a store round after round, with a checkpoint after each, until it is killed.</summary>
internal static class StoreWriter
{
    private const int Keys = 900;

    private static readonly StoreKey RoundKey = new(0, 0);

    public static void Main(string[] arguments)
    {
        using var store = KeyedStore.Open(arguments[0]);
        for (int round = RoundOf(store) + 1; ; round++)
        {
            store.Write(RoundKey, BitConverter.GetBytes(round));
            Parallel.For(0, Keys / 3, i => store.Write(new(1, (3 * i) + (round % 3)), Value(i, round)));
            store.Checkpoint();
            Console.WriteLine(round);
        }
    }

    /// <summary>Checks that the store is exactly as some round left it, and gives that round.</summary>
    public static int Check(KeyedStore store)
    {
        using var value = new PooledList<byte>();
        int last = RoundOf(store);
        for (int key = 0; key < Keys; key++)
        {
            int round = last - ((last + 3 - (key % 3)) % 3);
            Assert.Equal(round > 0, store.Read(new(1, key), value));
            Assert.True(
                round <= 0 || value.Span.SequenceEqual(Value(key / 3, round)), $"Key {key} is not that of round {round}.");
        }

        return last;
    }

    private static int RoundOf(KeyedStore store)
    {
        using var value = new PooledList<byte>();
        return store.Read(RoundKey, value) ? BitConverter.ToInt32(value.Span) : 0;
    }

    private static byte[] Value(int i, int round)
    {
        var bytes = new byte[(i * 7919) % 40_000];
        bytes.AsSpan().Fill((byte)(i + round));
        return bytes;
    }
}
