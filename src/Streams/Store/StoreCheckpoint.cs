using System.Runtime.InteropServices;
using FASTER.core;

namespace Gaia.Xm.Streams;

/// <summary>
/// All that is needed to open a store's log and index. FASTER would keep its part in several files and sync each; here it is
/// kept with ours, and saved as one small file that replaces the last all at once.
/// </summary>
internal sealed class StoreCheckpoint(long logId, long buckets) : ICheckpointManager
{
    /// <summary>Of the store's files, FASTER's part included. A store of any other version is thrown away.</summary>
    private const int Version = 1;

    /// <summary>There is only ever one checkpoint to choose from.</summary>
    private static readonly Guid Token = Guid.AllBitsSet;

    private byte[] logMetadata = [], indexMetadata = [];

    public long LogId => logId;

    public long Buckets => buckets;

    public long LogBytes { get; set; }

    public long IndexId { get; set; }

    /// <summary>How much of the log the saved index covers; 0 if there is none.</summary>
    public long IndexedBytes { get; set; }

    public long IndexFileBytes { get; set; }

    public LiveSample.Entry[] Sample { get; set; } = [];

    public CheckedDevice? IndexDevice { get; set; }

    public static string PathIn(string slot) => Path.Combine(slot, "checkpoint");

    public static string LogPath(string slot, long id) => Path.Combine(slot, $"{id:x}.log");

    public static string IndexPath(string slot, long id) => Path.Combine(slot, $"{id:x}.index");

    /// <summary>Null if it is of another version.</summary>
    public static StoreCheckpoint? Read(string slot)
    {
        using var reader = new BinaryReader(new MemoryStream(CheckedFile.Read<byte>(PathIn(slot))));
        return reader.ReadInt32() != Version ? null : new(reader.ReadInt64(), reader.ReadInt64())
        {
            LogBytes = reader.ReadInt64(),
            IndexId = reader.ReadInt64(),
            IndexedBytes = reader.ReadInt64(),
            IndexFileBytes = reader.ReadInt64(),
            logMetadata = Bytes(),
            indexMetadata = Bytes(),
            Sample = MemoryMarshal.Cast<byte, LiveSample.Entry>(Bytes()).ToArray(),
        };

        byte[] Bytes() => reader.ReadBytes(reader.ReadInt32());
    }

    public void Write(string slot)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        writer.Write(MemoryMarshal.AsBytes<long>([LogId, Buckets, LogBytes, IndexId, IndexedBytes, IndexFileBytes]));
        Bytes(logMetadata);
        Bytes(indexMetadata);
        Bytes(MemoryMarshal.AsBytes(Sample.AsSpan()));
        CheckedFile.Write<byte>(PathIn(slot) + ".new", bytes.ToArray(), durably: false);
        File.Move(PathIn(slot) + ".new", PathIn(slot), overwrite: true);

        void Bytes(ReadOnlySpan<byte> part)
        {
            writer.Write(part.Length);
            writer.Write(part);
        }
    }

    public void CommitIndexCheckpoint(Guid indexToken, byte[] commitMetadata) => indexMetadata = commitMetadata;

    public void CommitLogCheckpoint(Guid logToken, byte[] commitMetadata) => logMetadata = commitMetadata;

    public byte[] GetIndexCheckpointMetadata(Guid indexToken) => indexMetadata;

    public byte[] GetLogCheckpointMetadata(Guid logToken, DeltaLog deltaLog, bool scanDelta, long recoverTo) => logMetadata;

    public IEnumerable<Guid> GetIndexCheckpointTokens() => IndexedBytes > 0 ? new[] { Token } : [];

    public IEnumerable<Guid> GetLogCheckpointTokens() => new[] { Token };

    public IDevice? GetIndexDevice(Guid indexToken) => IndexDevice;

    // The rest is for snapshots and for FASTER's own files, of which there are none.
    public IDevice? GetSnapshotLogDevice(Guid token) => null;

    public IDevice? GetSnapshotObjectLogDevice(Guid token) => null;

    public IDevice? GetDeltaLogDevice(Guid token) => null;

    public void CommitLogIncrementalCheckpoint(Guid logToken, long version, byte[] commitMetadata, DeltaLog deltaLog) { }

    public void InitializeIndexCheckpoint(Guid indexToken) { }

    public void InitializeLogCheckpoint(Guid logToken) { }

    public void CheckpointVersionShift(long oldVersion, long newVersion) { }

    public void OnRecovery(Guid indexToken, Guid logToken) { }

    public void Purge(Guid token) { }

    public void PurgeAll() { }

    public void Dispose() { }
}
