using System.Collections;
using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using FASTER.core;
using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;
using Session = FASTER.core.ClientSession<long, long, long, long, FASTER.core.Empty, FASTER.core.SimpleFunctions<long, long>>;

namespace Gaia.Xm.Streams;

/// <summary>
/// The number of links of each source, in a FASTER store that spills to disk. It is rebuilt from the link-counts topic, so
/// it has no checkpoint. Counts are summed in a batch first, and a task whose counts fit in one batch never starts the store.
/// </summary>
internal sealed class LinkCountStore(string scratchFolder, int batchSources = 1 << 17, long memoryBytes = 64 << 20) : IDisposable
{
    private const int FilterBits = 1 << 23;

    private readonly Dictionary<long, long> batch = [];
    private BitArray? filter;
    private Store? store;

    /// <summary>For one thread at a time.</summary>
    public void Add(long sourceId, int links)
    {
        (filter ??= new BitArray(FilterBits))[Bit(sourceId)] = true;
        CollectionsMarshal.GetValueRefOrAddDefault(batch, sourceId, out _) += links;
        if (batch.Count >= batchSources)
        {
            (store ??= new Store(scratchFolder, memoryBytes)).Add(batch);
            batch.Clear();
        }
    }

    /// <summary>Zero for a source with no links. Thread-safe once the adding is over.</summary>
    public long Get(long sourceId) =>
        filter is not null && filter[Bit(sourceId)] ? batch.GetValueOrDefault(sourceId) + (store?.Get(sourceId) ?? 0) : 0;

    public void Dispose() => store?.Dispose();

    private static int Bit(long sourceId) => (int)(Hashing.Mix(sourceId) % FilterBits);

    /// <summary>FASTER's own hash puts identifiers that differ only in their high bits, as Gaia's may, into few buckets.</summary>
    private sealed class MixingComparer : IFasterEqualityComparer<long>
    {
        public long GetHashCode64(ref long key) => (long)Hashing.Mix(key);

        public bool Equals(ref long a, ref long b) => a == b;
    }

    private sealed class Store : IDisposable
    {
        private readonly SafeFileHandle file;
        private readonly FileDevice device;
        private readonly FasterKV<long, long> counts;
        private readonly ConcurrentBag<Session> idleSessions = [];

        public Store(string folder, long memoryBytes)
        {
            string path = Path.Combine(folder, $"link-counts-{Guid.NewGuid():N}.tmp");
            try
            {
                Directory.CreateDirectory(folder);
                file = Disk.Open(path, FileMode.CreateNew, FileAccess.ReadWrite);

                // The open file outlives its name, so not even a killed process leaves it behind.
                File.Delete(path);
            }
            catch (Exception error) when (Disk.IsFailure(error))
            {
                throw Disk.CannotWrite(path, error);
            }

            device = new FileDevice(path, () => file);
            counts = new FasterKV<long, long>(new FasterKVSettings<long, long>
            {
                LogDevice = device,
                IndexSize = memoryBytes / 4,
                MemorySize = memoryBytes,
                PageSize = memoryBytes / 64,
                SegmentSize = FileDevice.WholeFile,
                EqualityComparer = new MixingComparer(),
                ConcurrencyControlMode = ConcurrencyControlMode.None,
            });
        }

        public void Add(Dictionary<long, long> sums)
        {
            var session = TakeSession();
            foreach (var (sourceId, links) in sums)
            {
                if (session.RMW(sourceId, links).IsPending)
                {
                    session.CompletePending(wait: true);
                }
            }

            Release(session);
        }

        public long Get(long sourceId)
        {
            var session = TakeSession();
            var (status, links) = session.Read(sourceId);
            if (status.IsPending)
            {
                session.CompletePendingWithOutputs(out var outputs, wait: true);
                using (outputs)
                {
                    links = outputs.Next() && outputs.Current.Status.Found ? outputs.Current.Output : 0;
                }
            }

            Release(session);
            return links;
        }

        public void Dispose()
        {
            while (idleSessions.TryTake(out var session))
            {
                session.Dispose();
            }

            counts.Dispose();
            device.Dispose();
            file.Dispose();
        }

        private Session TakeSession() => idleSessions.TryTake(out var session)
            ? session
            : counts.For(new SimpleFunctions<long, long>((a, b) => a + b)).NewSession<SimpleFunctions<long, long>>();

        private void Release(Session session)
        {
            idleSessions.Add(session);
            device.ThrowIfFailed();
        }
    }
}
