using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

public readonly record struct StoreKey(long Table, long Id)
{
    /// <summary>
    /// FASTER's own hash would put identifiers that differ only in their high bits, as Gaia's may, into few buckets.
    /// </summary>
    public ulong Hash => Hashing.Mix((long)Hashing.Mix(Table) + Id);
}

/// <summary>A file of a <see cref="KeyedStore"/> is damaged. Stop using it, clear it, and do the work again.</summary>
public sealed class StoreDamagedException(string message) : EngineException(message);

/// <summary>
/// A worker's keyed view of the topics, in FASTER. It is only a cache: its users rebuild what is missing or stale, and so it
/// never waits for the disk. Thread-safe. Any call but <see cref="Clear"/> may throw <see cref="StoreDamagedException"/>.
/// </summary>
public sealed class KeyedStore : IDisposable
{
    /// <summary>Less garbage than this is not worth a new log.</summary>
    private const long LeastGarbageBytes = 8 << 20;

    private readonly StoreFiles files;

    /// <summary>A key's lane is held while it is read or written; whatever replaces the log holds them all.</summary>
    private readonly Lock[] lanes = [.. Enumerable.Range(0, StoreLog.Lanes).Select(_ => new Lock())];
    private readonly Lock starting = new();
    private volatile StoreLog? log;

    private KeyedStore(StoreFiles files) => this.files = files;

    private StoreLog Log => log ?? Start();

    /// <summary>
    /// A worker's own store, as at its last checkpoint, or empty if that is lost, damaged or of another version. Each worker
    /// on the folder has a numbered slot in it.
    /// </summary>
    public static KeyedStore Open(string folder) => new(new OwnFiles(folder));

    /// <summary>
    /// A private copy of the last checkpoint that a worker has made in the folder by now, or an empty store. Nothing is copied,
    /// and what is written goes to memory and then to a nameless file in <paramref name="scratch"/>.
    /// </summary>
    public static KeyedStore Borrow(string folder, string scratch) => new(new ScratchFiles(scratch, SavedStore.NewestIn(folder)));

    public static KeyedStore Temporary(string scratch) => new(new ScratchFiles(scratch, null));

    /// <summary>Replaces the buffer's content with the key's value; empties it, and is false, if there is none.</summary>
    public bool Read(StoreKey key, PooledList<byte> value)
    {
        lock (lanes[StoreLog.LaneOf(key)])
        {
            return Log.Read(key, value);
        }
    }

    public void Write(StoreKey key, ReadOnlySpan<byte> value)
    {
        lock (lanes[StoreLog.LaneOf(key)])
        {
            Log.Write(key, value);
            if (!Log.IsCrowded)
            {
                return;
            }
        }

        Exclusively(() => RewriteIf(Log.IsCrowded, _ => true));
    }

    public void Delete(StoreKey key)
    {
        lock (lanes[StoreLog.LaneOf(key)])
        {
            Log.Delete(key);
        }
    }

    /// <summary>
    /// After a kill the store is exactly as at a checkpoint. If a quarter of the log is garbage, it is first written afresh.
    /// </summary>
    /// <param name="isWanted">
    /// Given a table. One that is not wanted counts as garbage: it goes, all at once, if the log is now written afresh.
    /// </param>
    public void Checkpoint(Func<long, bool>? isWanted = null) => Exclusively(() =>
    {
        if (log is not null || isWanted is not null)
        {
            isWanted ??= _ => true;
            long live = Log.Sample.Estimate(isWanted).Bytes;
            RewriteIf(Log.Bytes - live > Math.Max(live / 3, LeastGarbageBytes), isWanted);
            files.Save(Log);
        }
    });

    /// <summary>Empties the store, and forgets its checkpoint.</summary>
    public void Clear() => Exclusively(() =>
    {
        log?.Dispose();
        log = null;
        files.Clear();
    });

    /// <summary>Makes no checkpoint.</summary>
    public void Dispose()
    {
        log?.Dispose();
        files.Dispose();
    }

    private StoreLog Start()
    {
        lock (starting)
        {
            try
            {
                return log ??= files.Recover() ?? files.Create(keys: 0);
            }
            catch (StoreDamagedException)
            {
                files.Clear();
                return log = files.Create(keys: 0);
            }
            catch (Exception error) when (Disk.IsFailure(error))
            {
                throw Disk.CannotWrite(files.Folder, error);
            }
        }
    }

    /// <summary>FASTER's own compaction would take records from under a borrower, and could not enlarge the index.</summary>
    private void RewriteIf(bool needed, Func<long, bool> isWanted)
    {
        if (needed)
        {
            var (old, fresh) = (Log, files.Create(Log.Sample.Estimate(isWanted).Keys));
            try
            {
                old.CopyTo(fresh, isWanted);
                log = fresh;
            }
            finally
            {
                (log == fresh ? old : fresh).Dispose();
            }
        }
    }

    private void Exclusively(Action action)
    {
        Array.ForEach(lanes, lane => lane.Enter());
        try
        {
            action();
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw Disk.CannotWrite(files.Folder, error);
        }
        finally
        {
            Array.ForEach(lanes, lane => lane.Exit());
        }
    }
}
