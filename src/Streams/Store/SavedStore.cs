using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>A checkpoint with its files held open for reading, so that it lasts whatever its worker does next.</summary>
internal sealed class SavedStore(string slot, StoreCheckpoint checkpoint) : IDisposable
{
    private SafeFileHandle? log, index;

    public StoreCheckpoint Checkpoint => checkpoint;

    /// <summary>Null if the slot has no checkpoint that can be used.</summary>
    public static SavedStore? In(string slot)
    {
        // A worker may delete the files of a checkpoint just after it has been read.
        for (int attempt = 0; attempt < 3 && File.Exists(StoreCheckpoint.PathIn(slot)); attempt++)
        {
            SavedStore? saved = null;
            try
            {
                saved = StoreCheckpoint.Read(slot) is { } checkpoint ? new(slot, checkpoint) : null;
                saved?.OpenFiles();
                return saved;
            }
            catch (Exception error) when (error is EngineException || Disk.IsFailure(error))
            {
                saved?.Dispose();
            }
        }

        return null;
    }

    public static SavedStore? NewestIn(string folder) =>
        (Directory.Exists(folder)
            ? Directory.GetDirectories(folder, "*", new EnumerationOptions { IgnoreInaccessible = true })
            : [])
        .OrderByDescending(slot => new FileInfo(StoreCheckpoint.PathIn(slot)) is { Exists: true } file
            ? file.LastWriteTimeUtc.Ticks
            : 0)
        .Select(In).FirstOrDefault(saved => saved is not null);

    /// <param name="open">Opens the file for what is written from now on.</param>
    public StoreLog Recover(Func<SafeFileHandle> open)
    {
        var recovered = new StoreLog(StoreCheckpoint.LogPath(slot, checkpoint.LogId), checkpoint, log, open);
        try
        {
            long bytes = checkpoint.IndexFileBytes;
            recovered.Recover(index is null
                ? null
                : new(StoreCheckpoint.IndexPath(slot, checkpoint.IndexId), checkpoint.IndexId, index, bytes, open, _ => bytes));
            return recovered;
        }
        catch
        {
            recovered.Dispose();
            throw;
        }
        finally
        {
            index?.Dispose();
        }
    }

    public void Dispose()
    {
        log?.Dispose();
        index?.Dispose();
    }

    private void OpenFiles()
    {
        log = Disk.Open(StoreCheckpoint.LogPath(slot, checkpoint.LogId), FileMode.Open, FileAccess.Read);
        if (RandomAccess.GetLength(log) < CheckedDevice.Position(checkpoint.LogBytes))
        {
            throw new EndOfStreamException();
        }

        if (checkpoint.IndexedBytes > 0)
        {
            index = Disk.Open(StoreCheckpoint.IndexPath(slot, checkpoint.IndexId), FileMode.Open, FileAccess.Read);
        }
    }
}
