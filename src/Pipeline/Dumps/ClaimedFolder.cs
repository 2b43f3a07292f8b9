using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// An empty folder that is being filled, and is whole once it has a certain file. Until then that file is there under
/// another name, and locked: so after a kill, the next attempt knows what it may clear away.
/// </summary>
internal sealed class ClaimedFolder : IDisposable
{
    private readonly string folder, last;
    private readonly string[] entries;
    private readonly bool existed;
    private readonly FileStream claim;
    private bool isFinished;

    /// <param name="entries">The names of all else that will be put there.</param>
    /// <param name="what">Starts a sentence.</param>
    public ClaimedFolder(string folder, string lastFile, string[] entries, string what)
    {
        (this.folder, this.entries, last, existed) = (folder, entries, Path.Combine(folder, lastFile), Directory.Exists(folder));
        string unfinished = lastFile + ".unfinished";

        // The root of a mounted volume has lost+found.
        string?[] found =
            existed ? [.. Directory.GetFileSystemEntries(folder).Select(Path.GetFileName).Except(["lost+found"])] : [];
        if (File.Exists(folder) || found.Except(found.Contains(unfinished) ? [unfinished, .. entries] : []).Any())
        {
            throw new InputException($"{folder} is not an empty folder. {what} needs one of its own.");
        }

        Directory.CreateDirectory(folder);
        try
        {
            claim = new(Path.Combine(folder, unfinished), FileMode.Create, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (Disk.IsLocked(error))
        {
            throw new EngineException($"Another gaia-xm is writing to {folder}.", error);
        }

        Clear();
    }

    /// <summary>Everything else must be durable by now.</summary>
    public void Finish(Action<FileStream> writeLastFile)
    {
        writeLastFile(claim);
        claim.Flush(flushToDisk: true);
        claim.Dispose();
        File.Move(claim.Name, last);
        isFinished = true;
        Disk.SyncFolder(folder);
    }

    public void Dispose()
    {
        if (!isFinished)
        {
            Clear();
            claim.Dispose();
            File.Delete(claim.Name);
            if (!existed && !Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }
    }

    private void Clear()
    {
        foreach (string path in entries.Select(name => Path.Combine(folder, name)))
        {
            if (Directory.Exists(path))
            {
                Directory.Delete(path, recursive: true);
            }

            File.Delete(path);
        }
    }
}
