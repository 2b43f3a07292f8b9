using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// The topics as FasterLog files in a folder, for one writer and any number of readers. A reader keeps the files of the
/// commit that it last read, so the writer's compaction takes nothing from under it.
/// </summary>
public sealed class EmbeddedTransport : ITransport
{
    /// <summary>Less garbage than this is not worth a new file.</summary>
    private const long LeastGarbageBytes = 4096;

    private readonly string folder;
    private readonly LogFolder logs;

    /// <summary>Shared by appends and reads; held alone by whatever changes the commit or replaces a file.</summary>
    private readonly ReaderWriterLockSlim gate = new();
    private long controlPosition = RecordLayout.Start;
    private long controlOffset, controlGeneration;

    private EmbeddedTransport(string folder, bool writer) => (this.folder, logs) = (folder, new LogFolder(folder, writer));

    public int Partitions => 1;

    /// <param name="writer">Takes the folder's one writer's lock, and creates the logs if there are none.</param>
    public static EmbeddedTransport Open(string folder, bool writer)
    {
        var transport = new EmbeddedTransport(folder, writer);
        try
        {
            transport.Exclusively(writer ? transport.logs.Recover : transport.logs.FollowCommit);
            return transport;
        }
        catch
        {
            transport.Dispose();
            throw;
        }
    }

    public IReadOnlyCollection<int> AssignedPartitions() => [0];

    public Task<RecordAddress> Append(Topic topic, int key, ReadOnlySpan<byte> value)
    {
        RequireWriter();
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value.Length, Topics.MaxValueBytes);
        using var packed = Packing.AppliesTo(topic) ? Packing.Pack(value) : null;
        value = packed is null ? value : packed.Span;
        gate.EnterReadLock();
        try
        {
            return Task.FromResult(new RecordAddress(topic, 0, logs[topic].Append(value), value.Length, key, 0));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Disk.CannotWrite(folder, error);
        }
        finally
        {
            gate.ExitReadLock();
        }
    }

    public void Read(RecordAddress address, PooledList<byte> value)
    {
        gate.EnterReadLock();
        try
        {
            logs[address.Topic].Read(address, value);
            if (Packing.AppliesTo(address.Topic))
            {
                Packing.Unpack(address, value);
            }
        }
        catch (IOException error)
        {
            throw Disk.Damaged(address.ToString(), error.Message);
        }
        finally
        {
            gate.ExitReadLock();
        }
    }

    public void Commit(IReadOnlyList<byte[]> controlRecords) => Exclusively(() =>
    {
        RequireWriter();
        foreach (byte[] record in controlRecords)
        {
            logs.Control.Append(record);
        }

        logs.Commit();
    });

    public void CommitSnapshot(long offset, IReadOnlyList<byte[]> parts) => Exclusively(() =>
    {
        RequireWriter();
        logs.RestartControl(offset, parts);
    });

    public IReadOnlyList<(long Offset, byte[] Value)> ReadControl()
    {
        var records = new List<(long, byte[])>();
        Exclusively(() =>
        {
            if (!logs.IsWriter)
            {
                logs.FollowCommit();
            }

            if (logs.Control.State is var state && state.Generation != controlGeneration)
            {
                // The new file starts with a snapshot, which stands for whatever was not read of the old.
                (controlGeneration, controlPosition, controlOffset) = (state.Generation, RecordLayout.Start, state.FirstOffset);
            }

            using var value = new PooledList<byte>();
            long position = controlPosition;
            while (position < logs.Control.State.End)
            {
                position = logs.Control.ReadAt(position, controlOffset + records.Count, value);
                records.Add((controlOffset + records.Count, value.Span.ToArray()));
            }

            (controlPosition, controlOffset) = (position, controlOffset + records.Count);
        });
        return records;
    }

    public void Abandon() => Exclusively(logs.DropUncommitted);

    /// <summary>Rewrites each topic of which over a third is garbage.</summary>
    public void Compact(IEnumerable<RecordAddress> live, IReadOnlyCollection<RecordAddress> dead)
    {
        // Listing them may read records, so it is done outside the lock.
        var kept = live.Distinct().ToLookup(address => address.Topic);
        Exclusively(() =>
        {
            RequireWriter();
            logs.DropUncommitted();
            foreach (var topic in kept.Select(own => own.Key).Union(dead.Select(address => address.Topic))
                .Except([Topic.Detections]))
            {
                long bytes = logs[topic].State.End;
                long garbageBytes = bytes - kept[topic].Sum(address => (long)address.Length + RecordLayout.OverheadBytes);
                if (garbageBytes > Math.Max(LeastGarbageBytes, bytes / 3))
                {
                    logs.KeepOnly(topic, kept[topic]);
                }
            }
        });
    }

    /// <summary>There is no consumer group to tell.</summary>
    public void ReportProgress(IEnumerable<RecordAddress> done)
    {
    }

    public void Dispose()
    {
        logs.Dispose();
        gate.Dispose();
    }

    private void Exclusively(Action action)
    {
        gate.EnterWriteLock();
        try
        {
            action();
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw logs.IsWriter
                ? Disk.CannotWrite(folder, error)
                : new EngineException($"Cannot read {folder}: {error.Message}", error);
        }
        finally
        {
            gate.ExitWriteLock();
        }
    }

    private void RequireWriter()
    {
        if (!logs.IsWriter)
        {
            throw new InvalidOperationException("The workspace was opened for reading.");
        }
    }
}
