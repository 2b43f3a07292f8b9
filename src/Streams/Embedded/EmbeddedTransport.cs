using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>
/// The topics as FasterLog files in a folder, for one writer and any number of readers. A reader keeps the files of the
/// commit that it last read, so the writer's compaction takes nothing from under it.
/// </summary>
internal sealed class EmbeddedTransport : ITransport
{
    /// <summary>Less garbage than this is not worth a new file.</summary>
    private const long LeastGarbageBytes = 4096;

    /// <summary>The data topics by their numbers, then control.</summary>
    private static readonly string[] Names = [.. Topics.All.Select(topic => topic.Name()), Topics.Control];

    private readonly string folder;
    private readonly SafeFileHandle? writerLock;
    private readonly TopicLog[] logs;

    /// <summary>Shared by appends and reads; held alone by whatever changes the commit or replaces a file.</summary>
    private readonly ReaderWriterLockSlim gate = new();
    private long controlPosition = RecordLayout.Start;
    private long controlOffset;

    private EmbeddedTransport(string folder, SafeFileHandle? writerLock)
    {
        this.folder = folder;
        this.writerLock = writerLock;
        logs = [.. Names.Select(name => new TopicLog(folder, name, LogState.Empty))];
    }

    public int Partitions => 1;

    private TopicLog Control => logs[^1];

    /// <param name="writer">Takes the folder's one writer's lock, and creates the logs if there are none.</param>
    public static EmbeddedTransport Open(string folder, bool writer)
    {
        var transport = new EmbeddedTransport(folder, writer ? LockFolder(folder) : null);
        try
        {
            transport.Exclusively(writer ? transport.Recover : transport.FollowCommit);
            return transport;
        }
        catch
        {
            transport.Close();
            throw;
        }
    }

    public IReadOnlyCollection<int> AssignedPartitions() => [0];

    public Task<RecordAddress> Append(Topic topic, int key, ReadOnlySpan<byte> value)
    {
        RequireWriter();
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value.Length, Topics.MaxValueBytes);
        gate.EnterReadLock();
        try
        {
            return Task.FromResult(new RecordAddress(topic, 0, logs[(int)topic].Append(value), value.Length, key, 0));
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
            logs[(int)address.Topic].Read(address, value);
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
            Control.Append(record);
        }

        Array.ForEach(logs, log => log.Sync());
        WriteManifest();
    });

    public IReadOnlyList<(long Offset, byte[] Value)> ReadControl()
    {
        var records = new List<(long, byte[])>();
        Exclusively(() =>
        {
            if (writerLock is null)
            {
                FollowCommit();
            }

            using var value = new PooledList<byte>();
            long position = controlPosition;
            while (position < Control.State.End)
            {
                position = Control.ReadAt(position, controlOffset + records.Count, value);
                records.Add((controlOffset + records.Count, value.Span.ToArray()));
            }

            (controlPosition, controlOffset) = (position, controlOffset + records.Count);
        });
        return records;
    }

    /// <summary>Rewrites each topic of which over a third is garbage.</summary>
    public void Compact(IReadOnlyCollection<RecordAddress> live, IReadOnlyCollection<RecordAddress> dead) => Exclusively(() =>
    {
        RequireWriter();
        foreach (var topic in Topics.All.Where(topic => topic != Topic.Detections))
        {
            var old = logs[(int)topic];
            old.Sync();
            long garbageBytes = old.State.End;
            foreach (var address in live)
            {
                garbageBytes -= address.Topic == topic ? address.Length + RecordLayout.OverheadBytes : 0;
            }

            if (garbageBytes > Math.Max(LeastGarbageBytes, old.State.End / 3))
            {
                logs[(int)topic] = old.CopyOnly(live.Where(address => address.Topic == topic).Distinct());
                WriteManifest();
                old.Delete();
            }
        }
    });

    /// <summary>There is no consumer group to tell.</summary>
    public void ReportProgress(IEnumerable<RecordAddress> done)
    {
    }

    public void Dispose()
    {
        try
        {
            if (writerLock is { IsClosed: false })
            {
                Array.ForEach(logs, log => log.DropUncommitted());
            }
        }
        catch (IOException)
        {
            // The next writer drops it, and the failure that matters has been thrown already.
        }

        Close();
    }

    /// <summary>The operating system holds the lock, so it ends with the process, however that ends.</summary>
    private static SafeFileHandle LockFolder(string folder)
    {
        string path = Path.Combine(folder, "writer.lock");
        try
        {
            Directory.CreateDirectory(folder);
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (Disk.IsLocked(error))
        {
            throw new EngineException(
                $"Another gaia-xm is writing to {folder}, and an embedded workspace has one writer at a time. Wait for it or "
                + "stop it; a worker that runs with --watch takes new files through its folder. status and export work meanwhile.",
                error);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Disk.CannotWrite(path, error);
        }
    }

    /// <summary>Starts from the last commit, and clears away what a crash left after it.</summary>
    private void Recover()
    {
        string[] files = Directory.GetFiles(folder);
        if (!File.Exists(Manifest.PathIn(folder)) && !files.Any(IsLogFile))
        {
            Manifest.Create(folder, States());
            return;
        }

        FollowCommit();
        Array.ForEach(logs, log => log.DropUncommitted());
        foreach (string path in files.Where(IsLogFile))
        {
            if (!logs.Any(log => log.State.HasFile && (path == log.LogPath || path == log.MovesPath)))
            {
                File.Delete(path);
            }
        }

        static bool IsLogFile(string path) =>
            Path.GetFileName(path).Split('.') is [var name, _, "log" or "moves"] && Names.Contains(name);
    }

    private void FollowCommit()
    {
        var states = Manifest.Read(folder);
        for (int i = 0; i < logs.Length; i++)
        {
            if (states[i].Generation != logs[i].State.Generation)
            {
                logs[i].Dispose();
                logs[i] = new TopicLog(folder, Names[i], states[i]);
            }

            try
            {
                logs[i].Follow(states[i], writerLock is null ? FileAccess.Read : FileAccess.ReadWrite);
            }
            catch (FileNotFoundException error)
            {
                if (Manifest.Read(folder)[i].Generation == states[i].Generation)
                {
                    throw Disk.Damaged($"topic {Names[i]} ({error.FileName})", "the file is missing");
                }

                FollowCommit();
                return;
            }
        }
    }

    private LogState[] States() => Array.ConvertAll(logs, log => log.State);

    private void WriteManifest() => Manifest.Write(folder, States());

    private void Exclusively(Action action)
    {
        gate.EnterWriteLock();
        try
        {
            action();
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw writerLock is null ? new EngineException($"Cannot read {folder}: {error.Message}", error) : Disk.CannotWrite(folder, error);
        }
        finally
        {
            gate.ExitWriteLock();
        }
    }

    private void RequireWriter()
    {
        if (writerLock is null)
        {
            throw new InvalidOperationException("The workspace was opened for reading.");
        }
    }

    private void Close()
    {
        Array.ForEach(logs, log => log.Dispose());
        writerLock?.Dispose();
        gate.Dispose();
    }
}
