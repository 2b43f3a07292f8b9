using FASTER.core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>
/// One file as FASTER's storage, through the page cache and on the calling thread. FASTER's own devices sync every page, and
/// FASTER waits for ever on a page that it could not write. So this device never tells it of a failure: it keeps the
/// first one, and its owner calls <see cref="ThrowIfFailed"/> before trusting anything.
/// </summary>
/// <param name="keptBytes">Never written over: FASTER writes whole sectors, and would blank the start of a reopened one.</param>
internal class FileDevice(string path, Func<SafeFileHandle> file, long keptBytes = 0, uint sectorBytes = 512)
    : StorageDeviceBase(path, sectorBytes, Devices.CAPACITY_UNSPECIFIED)
{
    /// <summary>So large a segment that every address is a position in the one file.</summary>
    public const long WholeFile = 1L << 50;

    private volatile Exception? failure;

    protected SafeFileHandle File => file();

    protected long KeptBytes => keptBytes;

    public override unsafe void WriteAsync(
        IntPtr sourceAddress, int segmentId, ulong destinationAddress, uint numBytesToWrite,
        DeviceIOCompletionCallback callback, object context)
    {
        int skipped = (int)Math.Clamp(keptBytes - (long)destinationAddress, 0, numBytesToWrite);
        Attempt(() =>
            Write(new Span<byte>((void*)sourceAddress, (int)numBytesToWrite)[skipped..], (long)destinationAddress + skipped));
        callback(0, numBytesToWrite, context);
    }

    public override unsafe void ReadAsync(
        int segmentId, ulong sourceAddress, IntPtr destinationAddress, uint readLength,
        DeviceIOCompletionCallback callback, object context)
    {
        if (!Attempt(() => Read(new Span<byte>((void*)destinationAddress, (int)readLength), (long)sourceAddress)))
        {
            new Span<byte>((void*)destinationAddress, (int)readLength).Clear();
        }

        callback(0, readLength, context);
    }

    public void Sync() => Attempt(() => RandomAccess.FlushToDisk(File));

    public virtual void ThrowIfFailed()
    {
        if (failure is { } cause)
        {
            throw Disk.CannotWrite(FileName, cause);
        }
    }

    public override void RemoveSegmentAsync(int segment, AsyncCallback callback, IAsyncResult result) => callback(result);

    /// <summary>The file stays open: it is its owner's.</summary>
    public override void Dispose()
    {
    }

    protected virtual void Write(ReadOnlySpan<byte> bytes, long address) => RandomAccess.Write(File, bytes, address);

    protected virtual void Read(Span<byte> bytes, long address)
    {
        bytes.Clear();
        Disk.Fill(File, bytes, address);
    }

    private bool Attempt(Action operation)
    {
        try
        {
            if (failure is null)
            {
                operation();
            }
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            failure = error;
        }

        return failure is null;
    }
}
