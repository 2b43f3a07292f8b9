using System.IO.Compression;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// The embedded log keeps <c>history</c> in Brotli: it is the one topic that a stream fills with rows which are never freed and
/// seldom read. On Kafka the producer compresses every topic.
/// </summary>
internal static class Packing
{
    private const int Quality = 1, WindowBits = 20;

    public static bool AppliesTo(Topic topic) => topic == Topic.History;

    public static PooledList<byte> Pack(ReadOnlySpan<byte> value)
    {
        var packed = new PooledList<byte>();
        var room = packed.Resize(BrotliEncoder.GetMaxCompressedLength(value.Length));
        packed.Resize(BrotliEncoder.TryCompress(value, room, out int length, Quality, WindowBits)
            ? length
            : throw new EngineException($"A record of {value.Length} bytes could not be compressed."));
        return packed;
    }

    public static void Unpack(RecordAddress address, PooledList<byte> value)
    {
        using var packed = new PooledList<byte>();
        packed.Add(value.Span);
        value.Resize(BrotliDecoder.TryDecompress(packed.Span, value.Resize(Topics.MaxValueBytes), out int length)
            ? length
            : throw Disk.Damaged(address.ToString(), "the record cannot be decompressed"));
    }
}
