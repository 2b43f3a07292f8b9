using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>
/// A file in which each sector is followed by its checksum. That covers FASTER's index and record headers as well as our values,
/// so damage can neither crash it nor bring back an older value. FASTER is given zeros, which it takes for nothing.
/// </summary>
/// <param name="id">The file's own, so that no sector of another file, or from another place, passes.</param>
/// <param name="saved">
/// Holds the first <paramref name="savedBytes"/>, which others may be reading and are never written again.
/// </param>
/// <param name="rest">Gives the file for what follows them, when there is any; it may be the same.</param>
/// <param name="limit">Given where a read starts, where what is written ends. FASTER asks for more than it uses.</param>
internal sealed class CheckedDevice(
    string path, long id, SafeFileHandle? saved, long savedBytes, Func<SafeFileHandle> rest, Func<long, long> limit)
    : FileDevice(path, rest, savedBytes, SectorBytes)
{
    public const int SectorBytes = 1024;

    private const int StoredBytes = SectorBytes + sizeof(ulong), BufferBytes = 127 * StoredBytes;

    private volatile string? damage;

    /// <summary>The place in the file of the sector at an address.</summary>
    public static long Position(long address) => address / SectorBytes * StoredBytes;

    /// <summary>What a file holds, less its checksums.</summary>
    public static long Length(SafeFileHandle file) => RandomAccess.GetLength(file) / StoredBytes * SectorBytes;

    public override void ThrowIfFailed()
    {
        base.ThrowIfFailed();
        if (damage is not null)
        {
            throw new StoreDamagedException(
                $"{FileName} is damaged: {damage}. It is only a view of the topics, and may be deleted.");
        }
    }

    protected override void Write(ReadOnlySpan<byte> bytes, long address)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferBytes);
        while (!bytes.IsEmpty)
        {
            var (position, count) = (Position(address), 0);
            for (; count < BufferBytes && !bytes.IsEmpty;
                bytes = bytes[SectorBytes..], address += SectorBytes, count += StoredBytes)
            {
                var sector = buffer.AsSpan(count, SectorBytes);
                bytes[..SectorBytes].CopyTo(sector);
                MemoryMarshal.Write(buffer.AsSpan(count + SectorBytes), Checksum(sector, address));
            }

            base.Write(buffer.AsSpan(0, count), position);
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    protected override void Read(Span<byte> bytes, long address)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(BufferBytes);
        for (long end = Math.Min(address + bytes.Length, limit(address)); address < end && damage is null;)
        {
            bool isSaved = address < KeptBytes;
            var stored =
                buffer.AsSpan(0, (int)Math.Min(BufferBytes, Position((isSaved ? Math.Min(end, KeptBytes) : end) - address)));
            try
            {
                for (bool whole = Disk.Fill(isSaved ? saved! : File, stored, Position(address));
                    !stored.IsEmpty;
                    stored = stored[StoredBytes..], bytes = bytes[SectorBytes..], address += SectorBytes)
                {
                    if (!whole || MemoryMarshal.Read<ulong>(stored[SectorBytes..]) != Checksum(stored[..SectorBytes], address))
                    {
                        damage = whole ? $"the checksum at byte {Position(address)} does not match" : "it is cut short";
                        break;
                    }

                    stored[..SectorBytes].CopyTo(bytes);
                }
            }
            catch (IOException error)
            {
                damage = error.Message.TrimEnd('.');
            }
        }

        bytes.Clear();
        ArrayPool<byte>.Shared.Return(buffer);
    }

    private ulong Checksum(ReadOnlySpan<byte> sector, long address) => XxHash3.HashToUInt64(sector) ^ Hashing.Mix(id + address);
}
