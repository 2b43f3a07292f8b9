using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>Where a keyed store starts from, and where it writes.</summary>
internal abstract class StoreFiles(string folder) : IDisposable
{
    public string Folder => folder;

    protected SavedStore? Saved { get; set; }

    /// <summary>Null if there is no checkpoint to start from.</summary>
    public abstract StoreLog? Recover();

    public StoreLog Create(long keys)
    {
        long id = Random.Shared.NextInt64();
        return new(folder, new(id, StoreLog.BucketsFor(keys)), saved: null, () => OpenLog(id));
    }

    public virtual void Save(StoreLog log)
    {
    }

    public virtual void Clear() => Release();

    public virtual void Dispose() => Release();

    protected abstract SafeFileHandle OpenLog(long id);

    protected void Release()
    {
        Saved?.Dispose();
        Saved = null;
    }
}

/// <summary>For a store that nobody will open again.</summary>
internal sealed class ScratchFiles : StoreFiles
{
    public ScratchFiles(string scratch, SavedStore? borrowed)
        : base(scratch) => Saved = borrowed;

    public override StoreLog? Recover() => Saved?.Recover(() => OpenLog(Random.Shared.NextInt64()));

    protected override SafeFileHandle OpenLog(long id)
    {
        Directory.CreateDirectory(Folder);
        var file = Disk.Open(StoreCheckpoint.LogPath(Folder, id), FileMode.CreateNew, FileAccess.ReadWrite);

        // The open file outlives its name, so not even a killed process leaves it behind.
        File.Delete(StoreCheckpoint.LogPath(Folder, id));
        return file;
    }
}

/// <summary>A worker's slot: the first numbered folder that no other process has locked.</summary>
internal sealed class OwnFiles(string folder) : StoreFiles(folder)
{
    private SafeFileHandle? slotLock;
    private string? slot;

    private string Slot => slot ??= TakeSlot();

    public override StoreLog? Recover()
    {
        Saved = SavedStore.In(Slot);
        KeepOnly(Saved?.Checkpoint);
        if (Saved?.Checkpoint is not { } checkpoint)
        {
            return null;
        }

        using var file = OpenLog(checkpoint.LogId);
        RandomAccess.SetLength(file, CheckedDevice.Position(checkpoint.LogBytes));
        return Saved.Recover(() => OpenLog(checkpoint.LogId));
    }

    public override void Save(StoreLog log)
    {
        SafeFileHandle? index = null;
        try
        {
            if (log.Checkpoint(CreateIndex) is { } checkpoint)
            {
                checkpoint.IndexFileBytes = index is null ? checkpoint.IndexFileBytes : CheckedDevice.Length(index);
                checkpoint.Write(Slot);
                KeepOnly(checkpoint);
            }
        }
        finally
        {
            index?.Dispose();
        }

        CheckedDevice CreateIndex(long id)
        {
            string path = StoreCheckpoint.IndexPath(Slot, id);
            return new(path, id, null, 0, () => index ??= Disk.Open(path, FileMode.CreateNew, FileAccess.Write), _ => 0);
        }
    }

    public override void Clear() => KeepOnly(null);

    public override void Dispose()
    {
        base.Dispose();
        slotLock?.Dispose();
    }

    protected override SafeFileHandle OpenLog(long id) =>
        Disk.Open(StoreCheckpoint.LogPath(Slot, id), FileMode.OpenOrCreate, FileAccess.ReadWrite);

    private void KeepOnly(StoreCheckpoint? checkpoint)
    {
        if (checkpoint != Saved?.Checkpoint)
        {
            Release();
        }

        string[] needed = checkpoint is null
            ? []
            : [StoreCheckpoint.PathIn(Slot), StoreCheckpoint.LogPath(Slot, checkpoint.LogId),
                StoreCheckpoint.IndexPath(Slot, checkpoint.IndexId)];
        foreach (string path in Directory.GetFiles(Slot).Where(path => !needed.Contains(path)))
        {
            File.Delete(path);
        }
    }

    private string TakeSlot()
    {
        for (int number = 0; ; number++)
        {
            string path = Directory.CreateDirectory(Path.Combine(Folder, $"{number}")).FullName;
            try
            {
                slotLock = File.OpenHandle(path + ".lock", FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
                return path;
            }
            catch (IOException error) when (Disk.IsLocked(error))
            {
                // Another worker has it.
            }
        }
    }
}
