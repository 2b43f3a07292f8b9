using System.IO.Compression;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// Unpacks gzip, and refuses a file that is cut short, which <see cref="GZipStream"/> alone ends in silence. A small member of
/// our own is fed to it after the file's last: that comes out whole only if the file's members were whole.
/// </summary>
internal sealed class CheckedGzipStream : ForwardStream
{
    private readonly string path;
    private readonly GZipStream gzip;
    private readonly byte[] unpacked = new byte[1 << 16];
    private int start, end;

    public CheckedGzipStream(FileStream file, string path)
    {
        this.path = path;
        file.Position = 0;
        gzip = new GZipStream(new Sealed(file), CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Seal => "\0the gzip members end here\0"u8;

    public override int Read(Span<byte> buffer)
    {
        // The last bytes unpacked are always held back, since they may be the seal.
        if (end - start <= Seal.Length)
        {
            unpacked.AsSpan(start..end).CopyTo(unpacked);
            (start, end) = (0, end - start);
            end += Unpack(unpacked.AsSpan(end));
            if (end < unpacked.Length && !unpacked.AsSpan(0, end).EndsWith(Seal))
            {
                throw Refusal(null);
            }
        }

        int count = Math.Min(buffer.Length, end - start - Seal.Length);
        unpacked.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        gzip.Dispose();
        base.Dispose(disposing);
    }

    private int Unpack(Span<byte> buffer)
    {
        try
        {
            return gzip.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException error)
        {
            throw Refusal(error);
        }
    }

    private InputException Refusal(Exception? cause) =>
        new($"{path} is cut short or damaged: its gzip data do not end as they should. Download or copy it again.", cause);

    /// <summary>The file, and then the seal as a gzip member.</summary>
    private sealed class Sealed(FileStream file) : ForwardStream
    {
        private ReadOnlyMemory<byte> member = Pack();

        public override int Read(Span<byte> buffer) =>
            file.Read(buffer) is > 0 and int read ? read : TakeFrom(ref member, buffer);

        private static byte[] Pack()
        {
            var packed = new MemoryStream();
            using (var packer = new GZipStream(packed, CompressionLevel.Fastest))
            {
                packer.Write(Seal);
            }

            return packed.ToArray();
        }
    }
}
