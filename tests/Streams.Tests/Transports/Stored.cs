namespace Gaia.Xm.Streams.Tests;

/// <summary>A record of seeded random bytes, and where it went.</summary>
internal sealed record Stored(Task<RecordAddress> Appended, int Size, int Seed)
{
    public RecordAddress Address => Appended.GetAwaiter().GetResult();

    public static byte[] Bytes(int size, int seed)
    {
        var bytes = new byte[size];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }
}

internal static class StoredRecords
{
    public static Stored Store(this ITransport transport, Topic topic, int size, int seed) =>
        new(transport.Append(topic, key: seed, Stored.Bytes(size, seed)), size, seed);

    public static void AssertHolds(this ITransport transport, Stored record)
    {
        using var value = new PooledList<byte>();
        transport.Read(record.Address, value);
        Assert.True(value.Span.SequenceEqual(Stored.Bytes(record.Size, record.Seed)), $"The bytes at {record.Address} differ.");
    }
}
