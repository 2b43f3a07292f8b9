using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>
/// The topics of a one-off run, which nothing outlives: nameless files with no checksum and no wait for the disk, and the control
/// topic in memory.
/// </summary>
public sealed class TemporaryTransport(string folder) : ITransport
{
    /// <summary>A file takes one write at a time, so threads have their own. An address's partition is its file.</summary>
    private const int Files = 16;

    private readonly (FileStream Stream, SafeFileHandle Handle)?[] files = new (FileStream, SafeFileHandle)?[Files];
    private readonly long[] ends = new long[Files];
    private readonly List<(long Offset, byte[] Value)> control = [];
    private int given;

    public int Partitions => 1;

    public IReadOnlyCollection<int> AssignedPartitions() => [0];

    public Task<RecordAddress> Append(Topic topic, int key, ReadOnlySpan<byte> value)
    {
        int file = Environment.CurrentManagedThreadId % Files;
        long offset = Interlocked.Add(ref ends[file], value.Length) - value.Length;
        try
        {
            RandomAccess.Write(HandleOf(file), value, offset);
            return Task.FromResult(new RecordAddress(topic, file, offset, value.Length, key, 0));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Disk.CannotWrite(folder, error);
        }
    }

    public void Read(RecordAddress address, PooledList<byte> value)
    {
        if (!Disk.Fill(HandleOf(address.Partition), value.Resize(address.Length), address.Offset))
        {
            throw new EngineException($"A temporary file in {folder} was cut short.");
        }
    }

    public void Commit(IReadOnlyList<byte[]> controlRecords)
    {
        foreach (byte[] record in controlRecords)
        {
            control.Add((control.Count, record));
        }
    }

    public IReadOnlyList<(long Offset, byte[] Value)> ReadControl() => control[given..(given = control.Count)];

    /// <summary>One round leaves no garbage to speak of.</summary>
    public void Compact(IEnumerable<RecordAddress> live, IReadOnlyCollection<RecordAddress> dead)
    {
    }

    public void ReportProgress(IEnumerable<RecordAddress> done)
    {
    }

    public void Dispose() => Array.ForEach(files, file => file?.Stream.Dispose());

    private SafeFileHandle HandleOf(int file)
    {
        lock (files)
        {
            if (files[file] is null && TemporaryFile.Create(folder) is var made)
            {
                files[file] = (made, made.SafeFileHandle);
            }

            return files[file]!.Value.Handle;
        }
    }
}
