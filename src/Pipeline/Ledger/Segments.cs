using System.Collections;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Every segment ever sealed, and the retractions. Only the latest seals are held; the older are in pages, which are read when
/// they are needed. So ask a <see cref="SegmentRange"/> for totals or for the seals that matter, rather than go through them all.
/// </summary>
public sealed class Segments(ITransport transport) : IReadOnlyList<SegmentSealed>
{
    private const int CacheBytes = 2 << 20;

    private readonly Dictionary<RecordAddress, SegmentRun[]> cache = [];
    private long cachedBytes;

    /// <summary>Pages, and then single segments. The array never changes.</summary>
    public SegmentRun[] Runs { get; private set; } = [];

    public SegmentRetracted[] Retractions { get; private set; } = [];

    public int Count => Runs.Length == 0 ? 0 : Runs[^1].Last;

    /// <summary>All that are not retracted.</summary>
    internal SegmentRange Standing => new(this, 1, Count, Retractions.Length);

    /// <summary>The records of every segment and page.</summary>
    public IEnumerable<Batch> Batches => Runs.SelectMany(BatchesOf);

    public SegmentSealed this[int index] => new SegmentRange(this, index + 1, index + 1, 0).Seals().Single();

    public void Add(SegmentSealed seal) => Runs = [.. Runs, SegmentRun.Of(seal)];

    public void Add(SegmentRetracted retraction) => Retractions = [.. Retractions, retraction];

    public void Restore(LedgerSaved saved) => (Runs, Retractions) = (saved.Segments, saved.Retractions);

    /// <summary>Null if the segment stands.</summary>
    public SegmentRetracted? RetractionOf(int segment) => Array.Find(Retractions, retraction => retraction.Segment == segment);

    /// <summary>The entries of a page. Thread-safe.</summary>
    public SegmentRun[] Open(SegmentRun page)
    {
        lock (cache)
        {
            if (!cache.TryGetValue(page.Page[0].Address, out var runs))
            {
                if (cachedBytes > CacheBytes)
                {
                    cache.Clear();
                    cachedBytes = 0;
                }

                cache[page.Page[0].Address] = runs = LedgerPage.Read(transport, page.Page).Segments;
                cachedBytes += page.Page.Sum(part => part.Address.Length);
            }

            return runs;
        }
    }

    public IEnumerator<SegmentSealed> GetEnumerator() => new SegmentRange(this, 1, Count, 0).Seals().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private IEnumerable<Batch> BatchesOf(SegmentRun run) => run.Seal?.Batches ?? run.Page.Concat(Open(run).SelectMany(BatchesOf));
}
