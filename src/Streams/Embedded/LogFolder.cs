using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>
/// The files of an embedded workspace: each topic's log, the manifest that commits them, and the writer's lock.
/// </summary>
internal sealed class LogFolder : IDisposable
{
    /// <summary>Control comes after the data topics of format 1, and before those that were added.</summary>
    private const int ControlIndex = (int)Topic.History;

    private static readonly string[] Names =
        [.. Topics.All.Take(ControlIndex).Select(Topics.Name), Topics.Control,
            .. Topics.All.Skip(ControlIndex).Select(Topics.Name)];

    private readonly string folder;
    private readonly SafeFileHandle? writerLock;
    private readonly TopicLog[] logs;

    public LogFolder(string folder, bool writer)
    {
        this.folder = folder;
        writerLock = writer ? Lock(folder) : null;
        logs = [.. Names.Select(name => new TopicLog(folder, name, LogState.Empty))];
    }

    public bool IsWriter => writerLock is not null;

    public TopicLog Control => logs[ControlIndex];

    public TopicLog this[Topic topic] => logs[IndexOf(topic)];

    /// <summary>Starts a writer from the last commit, and clears away what a crash left after it.</summary>
    public void Recover()
    {
        string[] files = [.. Directory.GetFiles(folder).Where(IsLogFile)];
        if (!File.Exists(Manifest.PathIn(folder)) && files.Length == 0)
        {
            Manifest.Create(folder, States());
            return;
        }

        FollowCommit();
        if (Manifest.Read(folder).Length < logs.Length)
        {
            // From here on, an earlier release refuses the workspace by the manifest's version.
            Manifest.Create(folder, States());
        }

        Array.ForEach(logs, log => log.DropUncommitted());
        var needed = logs.Where(log => log.State.HasFile).SelectMany(log => new[] { log.LogPath, log.MovesPath });
        foreach (string path in files.ExceptBy(needed.Select(Path.GetFileName), Path.GetFileName))
        {
            File.Delete(path);
        }
    }

    /// <summary>Takes up the latest commit. The logs that it does not list are empty.</summary>
    public void FollowCommit()
    {
        var states = Manifest.Read(folder);
        for (int i = 0; i < states.Length; i++)
        {
            if (states[i].Generation != logs[i].State.Generation)
            {
                logs[i].Dispose();
                logs[i] = new TopicLog(folder, Names[i], states[i]);
            }

            try
            {
                logs[i].Follow(states[i], IsWriter ? FileAccess.ReadWrite : FileAccess.Read);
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

    public void DropUncommitted() => Array.ForEach(Array.FindAll(logs, log => log.HasUncommitted), log => log.DropUncommitted());

    public void Commit()
    {
        Array.ForEach(logs, log => log.Sync());
        Manifest.Write(folder, States());
    }

    public void KeepOnly(Topic topic, IEnumerable<RecordAddress> live) => Replace(IndexOf(topic), this[topic].CopyOnly(live));

    /// <summary>Control's offsets count its records.</summary>
    public void RestartControl(long offset, IReadOnlyList<byte[]> records) =>
        Replace(ControlIndex, Control.Successor(offset, next => records.ToList().ForEach(record => next.Append(record))));

    public void Dispose()
    {
        foreach (var log in logs)
        {
            log.Dispose();
        }

        writerLock?.Dispose();
    }

    /// <summary>The operating system holds the lock, so it ends with the process, however that ends.</summary>
    private static SafeFileHandle Lock(string folder)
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
                + "stop it; a worker that runs with --watch takes new files through its folder. "
                + "status and export work meanwhile.",
                error);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Disk.CannotWrite(path, error);
        }
    }

    private static int IndexOf(Topic topic) => (int)topic + (topic.IsInFormat1() ? 0 : 1);

    private static bool IsLogFile(string path) =>
        Path.GetFileName(path).Split('.') is [var name, _, "log" or "moves"] && Names.Contains(name);

    /// <summary>A crash leaves the old file or the new one committed, and the next writer deletes the other.</summary>
    private void Replace(int index, TopicLog next)
    {
        (var old, logs[index]) = (logs[index], next);
        Commit();
        old.Delete();
    }

    private LogState[] States() => Array.ConvertAll(logs, log => log.State);
}
