using System.IO.Compression;
using System.Text;

namespace Gaia.Xm.Tables;

/// <summary>An Avro object container file: a header with the schema, and blocks of records, each ended by a marker.</summary>
internal sealed class AvroContainer
{
    private const int MarkerBytes = 16;

    /// <summary>A night's alerts are a folder of many thousand files with one schema.</summary>
    private static Tuple<byte[], AvroType>? lastSchema;

    private readonly InputStream input;
    private readonly string codec;
    private readonly byte[] marker;

    public AvroContainer(InputStream input)
    {
        this.input = input;
        input.Skip(Magic.Length);
        var metadata = new Dictionary<string, byte[]>();
        for (long count; (count = Integer()) != 0;)
        {
            for (count = count < 0 && Integer() >= 0 ? -count : count; count > 0; count--)
            {
                string key = Encoding.UTF8.GetString(Bytes(Integer(), Limits.HeaderBytes));
                metadata[key] = Bytes(Integer(), Limits.HeaderBytes);
                Limits.Check(input.BytesUnpacked, Limits.HeaderBytes, input.Path, "bytes of header");
            }
        }

        marker = Bytes(MarkerBytes, MarkerBytes);
        codec = Encoding.UTF8.GetString(metadata.GetValueOrDefault("avro.codec", "null"u8.ToArray()));
        byte[] json = metadata.GetValueOrDefault("avro.schema", []);
        var known = lastSchema;
        lastSchema = known = known is not null && known.Item1.AsSpan().SequenceEqual(json) ? known : new(json, AvroType.Parse(json));
        Schema = known.Item2;
    }

    public static ReadOnlySpan<byte> Magic => "Obj\u0001"u8;

    public AvroType Schema { get; }

    /// <summary>The next block's number of records and their bytes, or null at the end.</summary>
    public (long Records, byte[] Data)? NextBlock()
    {
        int first = input.ReadByte();
        if (first < 0)
        {
            return null;
        }

        var (records, data) = (Integer(first), Bytes(Integer(), Limits.BlockBytes));
        return Bytes(MarkerBytes, MarkerBytes).AsSpan().SequenceEqual(marker)
            ? (records, Unpack(data))
            : throw new InvalidDataException("a block in it does not end with the file's marker");
    }

    private byte[] Unpack(byte[] data)
    {
        switch (codec)
        {
            case "null":
                return data;
            case "snappy" when data.Length > 4:
                Limits.Check(new ByteCursor(data).Unsigned(), Limits.BlockBytes, input.Path, "bytes in a block");
                return Snappier.Snappy.DecompressToArray(data.AsSpan(..^4)); // A checksum follows.
            case "deflate":
                using (var packed = new DeflateStream(new MemoryStream(data), CompressionMode.Decompress))
                {
                    return ReadUpTo(packed, long.MaxValue, Limits.BlockBytes);
                }

            default:
                throw new Core.InputException(
                    $"{input.Path} is Avro with the codec '{TextEncoding.Excerpt(codec)}'. Write it with null, deflate or snappy.");
        }
    }

    private long Integer(int first = -1)
    {
        Span<byte> bytes = stackalloc byte[10];
        int length = 0;
        do
        {
            int next = length == 0 && first >= 0 ? first : input.ReadByte();
            bytes[length++] = next >= 0 ? (byte)next : throw input.CutShort("it ends within an Avro header or block");
        }
        while (bytes[length - 1] >= 0x80 && length < bytes.Length);

        return new ByteCursor(bytes[..length]).Signed();
    }

    private byte[] Bytes(long count, int limit) =>
        ReadUpTo(input, count, limit) is var bytes && bytes.Length == count
            ? bytes
            : throw input.CutShort("it ends within an Avro header or block");

    /// <summary>Grows as the bytes arrive, so that a false length allocates nothing.</summary>
    private byte[] ReadUpTo(Stream stream, long count, int limit)
    {
        using var bytes = new Core.PooledList<byte>();
        for (int read = 1; read > 0 && bytes.Count < count;)
        {
            int start = bytes.Count;
            read = stream.Read(bytes.Extend((int)Math.Min(1 << 16, count - start)));
            Limits.Check(bytes.Resize(start + read).Length, limit, input.Path, "bytes in an Avro header or block");
        }

        return bytes.Span.ToArray();
    }
}
