namespace Gaia.Xm.Tables;

/// <summary>
/// Reads the variable-length integers of Thrift and Parquet. Bad data throw <see cref="InvalidDataException"/>.
/// </summary>
internal ref struct ByteCursor(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> rest = bytes;

    public readonly int Remaining => rest.Length;

    public byte Byte() => Take(1)[0];

    public ReadOnlySpan<byte> Take(long count)
    {
        var taken = rest[..Count(count)];
        rest = rest[taken.Length..];
        return taken;
    }

    /// <summary>Bytes that follow their length, itself in four bytes with the lowest first.</summary>
    public ReadOnlySpan<byte> Prefixed() => Take(System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(Take(4)));

    /// <summary>A count of things that take a byte or more, which is believed only if they could fit.</summary>
    public readonly int Count(long count) =>
        (ulong)count <= (ulong)rest.Length
            ? (int)count
            : throw new InvalidDataException("a length in it runs past the end of its data");

    /// <summary>Seven bits a byte, the lowest first.</summary>
    public long Unsigned()
    {
        long value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = Byte();
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw new InvalidDataException("an integer in it has no end");
    }

    /// <summary>Zigzag: 0, −1, 1, −2 and so on.</summary>
    public long Signed()
    {
        long zigzag = Unsigned();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }
}
