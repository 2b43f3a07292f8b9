using System.Runtime.InteropServices;
using FASTER.core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>Appends records to one file through FasterLog. For one thread at a time.</summary>
internal sealed class LogWriter : IDisposable
{
    /// <summary>The disk is set to work after this much, so that a commit finds little left to wait for.</summary>
    private const long WriteBackBytes = 16 << 20;

    private readonly FileDevice device;
    private readonly FasterLog log;
    private Task writeBack = Task.CompletedTask;
    private long writeBackEnd;

    public LogWriter(string path, SafeFileHandle file, long end)
    {
        device = new FileDevice(path, () => file, keptBytes: end);
        log = new FasterLog(new FasterLogSettings
        {
            LogDevice = device,
            PageSize = RecordLayout.PageBytes,
            MemorySize = 4 * RecordLayout.PageBytes,
            SegmentSize = FileDevice.WholeFile,
            LogCommitManager = new CommitsKeptElsewhere(),
            TryRecoverLatest = false,
        });
        if (end > RecordLayout.Start)
        {
            log.Initialize(RecordLayout.Start, end);
        }

        End = writeBackEnd = end;
    }

    public long End { get; private set; }

    /// <summary>Gives the record's position.</summary>
    public long Append(ReadOnlySpan<byte> value, ulong checksum)
    {
        var header = new RecordLayout.Header(value.Length, checksum);
        long position = Enqueue(MemoryMarshal.AsBytes(new ReadOnlySpan<RecordLayout.Header>(in header)));
        while (!value.IsEmpty)
        {
            int count = Math.Min(value.Length, RecordLayout.Room(RecordLayout.Place(End, 1)));
            Enqueue(value[..count]);
            value = value[count..];
        }

        device.ThrowIfFailed();
        if (End - writeBackEnd > WriteBackBytes && writeBack.IsCompleted)
        {
            writeBackEnd = End;
            writeBack = Task.Factory.StartNew(device.Sync, TaskCreationOptions.LongRunning);
        }

        return position;
    }

    /// <summary>Hands every record to the operating system, where readers find it.</summary>
    public void Flush()
    {
        var spinner = default(SpinWait);
        for (log.Commit(); log.FlushedUntilAddress < End;)
        {
            spinner.SpinOnce();
        }

        device.ThrowIfFailed();
    }

    /// <summary>Makes every record durable.</summary>
    public void Sync()
    {
        Flush();
        device.Sync();
        writeBack.Wait();
        device.ThrowIfFailed();
    }

    public void Dispose()
    {
        writeBack.Wait();
        log.Dispose();
        device.Dispose();
    }

    private long Enqueue(ReadOnlySpan<byte> entry)
    {
        long position = log.Enqueue(entry);
        if (position != RecordLayout.Place(End, entry.Length))
        {
            throw new InvalidOperationException($"FasterLog put an entry at {position}, where no reader would look for it.");
        }

        End = RecordLayout.After(position, entry.Length);
        return position;
    }

    /// <summary>FasterLog commits each log alone, and skips a damaged commit in silence; the manifest does neither.</summary>
    private sealed class CommitsKeptElsewhere : ILogCommitManager
    {
        public void Commit(
            long beginAddress, long untilAddress, byte[] commitMetadata, long commitNum, bool forceWriteMetadata)
        { }

        public byte[]? GetCommitMetadata(long commitNum) => null;

        public IEnumerable<long> ListCommits() => [];

        public void RemoveCommit(long commitNum) { }

        public void RemoveAllCommits() { }

        public void OnRecovery(long commitNum) { }

        public void Dispose() { }
    }
}
