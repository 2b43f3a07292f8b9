using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;

namespace Gaia.Xm.Tables;

internal static class ParquetCodecs
{
    // The values of parquet.thrift's CompressionCodec.
    public const int None = 0, Lzo = 3;
    private const int Snappy = 1, Gzip = 2, Brotli = 4, HadoopLz4 = 5, Zstd = 6, RawLz4 = 7;

    public static ReadOnlySpan<byte> Unpack(long codec, ReadOnlySpan<byte> packed, int size)
    {
        if (codec == None || size == 0)
        {
            return packed;
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>(size);
        try
        {
            ParquetFraming.Require(Unpack(codec, packed, bytes) == size, "a page does not unpack to the size that it declares");
            return bytes;
        }
        catch (Exception error) when (error is not (InvalidDataException or OutOfMemoryException))
        {
            // Each library meets damaged data with exceptions of its own.
            throw new InvalidDataException("a page cannot be unpacked", error);
        }
    }

    private static int Unpack(long codec, ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        switch (codec)
        {
            case Snappy:
                return Snappier.Snappy.Decompress(packed, bytes);
            case Gzip:
                using (var gzip = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress))
                {
                    return gzip.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
                }

            case Brotli:
                return BrotliDecoder.TryDecompress(packed, bytes, out int written) ? written : -1;
            case Zstd:
                using (var zstd = new ZstdSharp.Decompressor())
                {
                    return zstd.Unwrap(packed, bytes);
                }

            // Some writers put a bare block under Hadoop's number.
            case HadoopLz4 or RawLz4:
                return codec == HadoopLz4 && TryHadoopFrames(packed, bytes) ? bytes.Length : LZ4Codec.Decode(packed, bytes);
            default:
                throw new InvalidDataException($"it names the codec {codec}, which Parquet does not have");
        }
    }

    /// <summary>Each frame is its unpacked size, and then blocks that each start with their packed size.</summary>
    private static bool TryHadoopFrames(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        for (int left = 0; packed.Length >= 4;)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(packed);
            packed = packed[4..];
            if ((uint)length > (left == 0 ? bytes.Length : packed.Length))
            {
                return false;
            }

            if (left == 0)
            {
                left = length;
                continue;
            }

            int written = LZ4Codec.Decode(packed[..length], bytes[..left]);
            if (written < 0)
            {
                return false;
            }

            packed = packed[length..];
            bytes = bytes[written..];
            left -= written;
        }

        return packed.IsEmpty && bytes.IsEmpty;
    }
}
