using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>A small file of fixed-size items, after a signature and the format version and before a checksum.</summary>
internal static class CheckedFile
{
    /// <summary>Of these files alone; the records in the log carry their own.</summary>
    private const int FormatVersion = 2;
    private const int HeaderBytes = 8;

    private static ReadOnlySpan<byte> Signature => "GXML"u8;

    /// <summary>Writes in place, with one call, and waits for the disk unless told not to.</summary>
    public static void Write<T>(string path, ReadOnlySpan<T> items, bool durably = true)
        where T : unmanaged
    {
        byte[] bytes = [.. Signature, .. new byte[sizeof(int)], .. MemoryMarshal.AsBytes(items), .. new byte[sizeof(ulong)]];
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(Signature.Length), FormatVersion);
        BinaryPrimitives.WriteUInt64LittleEndian(
            bytes.AsSpan(^sizeof(ulong)), XxHash3.HashToUInt64(bytes.AsSpan(..^sizeof(ulong))));
        using var file = Disk.Open(path, FileMode.OpenOrCreate, FileAccess.Write);
        RandomAccess.Write(file, bytes, 0);
        if (durably)
        {
            RandomAccess.FlushToDisk(file);
        }
    }

    public static T[] Read<T>(string path)
        where T : unmanaged
    {
        using var file = Disk.Open(path, FileMode.Open, FileAccess.Read);
        var bytes = new byte[RandomAccess.GetLength(file)].AsSpan();
        if (!Disk.Fill(file, bytes, 0) || bytes.Length < HeaderBytes + sizeof(ulong) || !bytes.StartsWith(Signature))
        {
            throw Disk.Damaged(path, "the file is cut short, or is not one of ours");
        }

        if (BinaryPrimitives.ReadInt32LittleEndian(bytes[Signature.Length..]) is (< 1 or > FormatVersion) and var version)
        {
            throw new EngineException(
                $"{path} has format version {version}, and this gaia-xm knows versions up to {FormatVersion}. "
                + "Use the release that wrote it, or a later one.");
        }

        return XxHash3.HashToUInt64(bytes[..^sizeof(ulong)]) == BinaryPrimitives.ReadUInt64LittleEndian(bytes[^sizeof(ulong)..])
            ? MemoryMarshal.Cast<byte, T>(bytes[HeaderBytes..^sizeof(ulong)]).ToArray()
            : throw Disk.Damaged(path, "its checksum does not match");
    }
}
