using System.Numerics;
using FASTER.core;
using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>One FASTER store, from its start until it is written afresh. Each lane is for one thread at a time.</summary>
internal sealed class StoreLog : IDisposable
{
    public const int Lanes = 64;

    /// <summary>
    /// A record must fit a page, so a value is cut into parts. The last is shorter than this, and may be empty.
    /// </summary>
    public const int PartBytes = 32 << 10;

    private const int PageBytes = 512 << 10, MemoryBytes = 8 << 20, BucketBytes = 64, LeastBuckets = 1 << 17, KeysPerBucket = 16;

    /// <summary>FASTER's header, the key, and the value's length.</summary>
    private const int OverheadBytes = 8 + 24 + 4;

    private readonly Lazy<SafeFileHandle> file;
    private readonly CheckedDevice device;
    private readonly StoreCheckpoint checkpoint;
    private readonly FasterKV<PartKey, SpanByte> store;
    private readonly Lane?[] lanes = new Lane?[Lanes];

    /// <param name="saved">Holds the log up to the checkpoint. It stays its owner's.</param>
    /// <param name="open">Opens the file for what is written from now on.</param>
    public StoreLog(string path, StoreCheckpoint checkpoint, SafeFileHandle? saved, Func<SafeFileHandle> open)
    {
        (this.checkpoint, file) = (checkpoint, new(open));
        device = new(path, checkpoint.LogId, saved, checkpoint.LogBytes, () => file.Value, at => (at | (PageBytes - 1)) + 1);
        Sample = new(checkpoint.Sample);
        store = new(new FasterKVSettings<PartKey, SpanByte>
        {
            LogDevice = device,
            IndexSize = checkpoint.Buckets * BucketBytes,
            MemorySize = MemoryBytes,
            PageSize = PageBytes,
            MutableFraction = 0.5,
            SegmentSize = FileDevice.WholeFile,
            EqualityComparer = new PartComparer(),
            ConcurrencyControlMode = ConcurrencyControlMode.None,
            CheckpointManager = checkpoint,
        });
    }

    public LiveSample Sample { get; }

    public long Bytes => store.Log.TailAddress;

    /// <summary>The index grows by chains of buckets, and these have become slow to search.</summary>
    public bool IsCrowded => store.OverflowBucketCount > 8 * checkpoint.Buckets;

    public static int LaneOf(StoreKey key) => (int)(key.Hash % Lanes);

    public static long BucketsFor(long keys) =>
        Math.Max(LeastBuckets, (long)BitOperations.RoundUpToPowerOf2((ulong)keys / KeysPerBucket));

    public void Recover(CheckedDevice? index)
    {
        checkpoint.IndexDevice = index;
        store.Recover(numPagesToPreload: 0);
        index?.ThrowIfFailed();
        device.ThrowIfFailed();
    }

    public bool Read(StoreKey key, PooledList<byte> value) => Find(key, value) != 0;

    public void Write(StoreKey key, ReadOnlySpan<byte> value)
    {
        for (int part = 0; part <= value.Length / PartBytes; part++)
        {
            var rest = value[(part * PartBytes)..];
            Put(new(key, part), rest[..Math.Min(rest.Length, PartBytes)]);
        }

        Sample.Note(key, value.Length + OverheadBytes);
    }

    /// <summary>Only the first part leads to the others, which are left as garbage.</summary>
    public void Delete(StoreKey key)
    {
        LaneFor(key).Session.Delete(new PartKey(key, 0));
        device.ThrowIfFailed();
        Sample.Note(key, 0);
    }

    public void CopyTo(StoreLog other, Func<long, bool> isWanted)
    {
        using var value = new PooledList<byte>();
        using var records = store.Log.Scan(store.Log.BeginAddress, Bytes, ScanBufferingMode.SinglePageBuffering);
        while (records.GetNext(out var record))
        {
            var (key, part) = records.GetKey();
            if (part == 0 && !record.Tombstone && isWanted(key.Table) && Find(key, value) == records.CurrentAddress)
            {
                other.Write(key, value.Span);
            }
        }

        device.ThrowIfFailed();
    }

    /// <summary>Hands the whole log to the operating system. Null if nothing has changed since the last time.</summary>
    /// <param name="createIndex">Called if saving the index now costs less than going through the log at each start.</param>
    public StoreCheckpoint? Checkpoint(Func<long, CheckedDevice> createIndex)
    {
        if (Bytes == checkpoint.LogBytes)
        {
            return null;
        }

        // The log is filled to a sector's end, so that no sector is written again while a borrower reads it.
        while ((int)(-Bytes & (CheckedDevice.SectorBytes - 1)) is > 0 and var gap)
        {
            Put(new(default, -1), new byte[gap - OverheadBytes + (gap < OverheadBytes ? CheckedDevice.SectorBytes : 0)]);
        }

        bool withIndex = Bytes - checkpoint.IndexedBytes > (checkpoint.Buckets + store.OverflowBucketCount) * BucketBytes;
        if (withIndex)
        {
            (checkpoint.IndexId, checkpoint.IndexedBytes) = (Random.Shared.NextInt64(), Bytes);
            checkpoint.IndexDevice = createIndex(checkpoint.IndexId);
        }

        if (!(withIndex
            ? store.TryInitiateFullCheckpoint(out _, CheckpointType.FoldOver)
            : store.TryInitiateHybridLogCheckpoint(out _, CheckpointType.FoldOver)))
        {
            throw new InvalidOperationException("FASTER is still busy with an earlier checkpoint.");
        }

        store.CompleteCheckpointAsync().AsTask().GetAwaiter().GetResult();
        device.ThrowIfFailed();
        checkpoint.IndexDevice?.ThrowIfFailed();
        (checkpoint.LogBytes, checkpoint.Sample) = (Bytes, Sample.ToArray());
        return checkpoint;
    }

    public void Dispose()
    {
        Array.ForEach(lanes, lane => lane?.Session.Dispose());
        store.Dispose();
        if (file.IsValueCreated)
        {
            file.Value.Dispose();
        }
    }

    /// <summary>Reads a value, and gives the address of its first part, or 0.</summary>
    private long Find(StoreKey key, PooledList<byte> value)
    {
        var lane = LaneFor(key);
        value.Clear();
        (lane.Value, lane.FirstAddress) = (value, 0);
        for (int part = 0; value.Count == (long)part * PartBytes; part++)
        {
            if (lane.Session.Read(new PartKey(key, part)).status.IsPending)
            {
                lane.Session.CompletePending(wait: true);
            }
        }

        device.ThrowIfFailed();
        return lane.FirstAddress;
    }

    private unsafe void Put(PartKey key, ReadOnlySpan<byte> part)
    {
        fixed (byte* start = part)
        {
            var value = SpanByte.FromPointer(start, part.Length);
            LaneFor(key.Key).Session.Upsert(ref key, ref value);
        }

        device.ThrowIfFailed();
    }

    private Lane LaneFor(StoreKey key) => lanes[LaneOf(key)] ??= new Lane(store);

    private readonly record struct PartKey(StoreKey Key, long Part);

    private sealed class PartComparer : IFasterEqualityComparer<PartKey>
    {
        public long GetHashCode64(ref PartKey key) => (long)key.Key.Hash + (key.Part * unchecked((long)0x9E3779B97F4A7C15));

        public bool Equals(ref PartKey a, ref PartKey b) =>
            a.Key.Id == b.Key.Id && a.Key.Table == b.Key.Table && a.Part == b.Part;
    }

    /// <summary>A session, and what FASTER calls to move its values.</summary>
    private sealed class Lane : SpanByteFunctions<PartKey, Empty, Empty>
    {
        public Lane(FasterKV<PartKey, SpanByte> store) => Session = store.For(this).NewSession<Lane>();

        public ClientSession<PartKey, SpanByte, SpanByte, Empty, Empty, Lane> Session { get; }

        public PooledList<byte>? Value { get; set; }

        public long FirstAddress { get; set; }

        public override bool SingleReader(
            ref PartKey key, ref SpanByte input, ref SpanByte value, ref Empty dst, ref ReadInfo readInfo)
        {
            Value!.Add(value.AsReadOnlySpan());
            FirstAddress = key.Part == 0 ? readInfo.Address : FirstAddress;
            return true;
        }

        public override bool ConcurrentReader(
            ref PartKey key, ref SpanByte input, ref SpanByte value, ref Empty dst, ref ReadInfo readInfo) =>
            SingleReader(ref key, ref input, ref value, ref dst, ref readInfo);

        /// <summary>A value is replaced in place only by one as long, which leaves the log as easy to scan as it was.</summary>
        public override bool ConcurrentWriter(
            ref PartKey key, ref SpanByte input, ref SpanByte src, ref SpanByte dst, ref Empty output,
            ref UpsertInfo upsertInfo) =>
            src.Length == dst.Length && src.AsReadOnlySpan().TryCopyTo(dst.AsSpan());
    }
}
