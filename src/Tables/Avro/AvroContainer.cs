using System.IO.Compression;
using System.Text;
using Avro.File;
using Avro.IO;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// The header and blocks of an Avro container. They are taken with Apache.Avro's decoder, and not with its file reader, which
/// parses the schema again for each alert, allocates whatever length is claimed, and unpacks without limit.
/// </summary>
internal sealed class AvroContainer
{
    private readonly Stream input;
    private readonly BinaryDecoder decoder;
    private readonly string place, codec;
    private readonly byte[] marker;

    public AvroContainer(Stream input, string place)
    {
        (this.input, decoder, this.place) = (input, new(input), place);
        Bytes(Magic.Length, Magic.Length);
        var (metadata, size) = (new Dictionary<string, byte[]>(), 0L);
        for (long count = decoder.ReadMapStart(); count > 0; count = count > 1 ? count - 1 : decoder.ReadMapNext())
        {
            byte[] key = Bytes(decoder.ReadLong(), Limits.HeaderBytes), value = Bytes(decoder.ReadLong(), Limits.HeaderBytes);
            metadata[Encoding.UTF8.GetString(key)] = value;
            size += 2 + key.Length + value.Length;
            Limits.Check(size, Limits.HeaderBytes, place, "bytes of header");
        }

        marker = Bytes(DataFileConstants.SyncSize, DataFileConstants.SyncSize);
        codec = Encoding.UTF8.GetString(metadata.GetValueOrDefault(DataFileConstants.MetaDataCodec, "null"u8.ToArray()));
        Schema = AlertSchema.Parse(metadata.GetValueOrDefault(DataFileConstants.MetaDataSchema, []));
    }

    public static ReadOnlySpan<byte> Magic => "Obj\u0001"u8;

    public AlertSchema Schema { get; }

    public static bool IsCutShort(Exception error) => error is EndOfStreamException or Avro.AvroException;

    public AvroBlock NextBlock()
    {
        var (records, data) = (decoder.ReadLong(), Bytes(decoder.ReadLong(), Limits.BlockBytes));
        return Bytes(marker.Length, marker.Length).AsSpan().SequenceEqual(marker)
            ? new(records, Unpack(data))
            : throw new InvalidDataException("a block in it does not end with the file's marker");
    }

    private byte[] Unpack(byte[] data)
    {
        switch (codec)
        {
            case "null":
                return data;
            case "snappy" when data.Length > 4:
                Limits.Check((uint)Snappier.Snappy.GetUncompressedLength(data), Limits.BlockBytes, place, "bytes in a block");
                return Snappier.Snappy.DecompressToArray(data.AsSpan(..^4)); // A checksum follows.
            case "deflate":
                using (var packed = new DeflateStream(new MemoryStream(data), CompressionMode.Decompress))
                {
                    return ReadUpTo(packed, long.MaxValue, Limits.BlockBytes);
                }

            default:
                throw new InputException(
                    $"{place} is Avro with the codec '{TextEncoding.Excerpt(codec)}'. Write it with null, deflate or snappy.");
        }
    }

    private byte[] Bytes(long count, int limit) =>
        ReadUpTo(input, count, limit) is var bytes && bytes.Length == count ? bytes : throw new EndOfStreamException();

    /// <summary>Grows as the bytes arrive, so that a false length allocates nothing.</summary>
    private byte[] ReadUpTo(Stream stream, long count, int limit)
    {
        using var bytes = new PooledList<byte>();
        for (int read = 1; read > 0 && bytes.Count < count;)
        {
            int start = bytes.Count;
            read = stream.Read(bytes.Extend((int)Math.Min(1 << 16, count - start)));
            Limits.Check(bytes.Resize(start + read).Length, limit, place, "bytes in an Avro header or block");
        }

        return bytes.Span.ToArray();
    }
}

/// <summary>So many records, in Avro's binary encoding.</summary>
internal readonly record struct AvroBlock(long Records, ArraySegment<byte> Data);
