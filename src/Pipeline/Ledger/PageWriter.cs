using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Shortens the ledger's growing lists for a snapshot. Each full page of entries is written to the topic, and one entry stands
/// for it; and so on with those. A list's length then grows as the logarithm of its content, and no data record is moved.
/// </summary>
internal sealed class PageWriter(ITransport transport, Job job)
{
    public List<Batch> Written { get; } = [];

    public LedgerSaved Shorten(LedgerSaved saved) => saved with
    {
        Segments = Shorten(saved.Segments),
        Cycles = [.. saved.Cycles.Select(cycle => cycle with { History = Shorten(cycle.History) })],
    };

    /// <summary>A seal with very many records fills a page sooner.</summary>
    public SegmentRun[] Shorten(SegmentRun[] runs) => Shorten(
        runs,
        run => run.Height,
        run => 1 + (run.Seal?.Batches.Count() ?? 0) / job.PageEntries,
        page => SegmentRun.Of(page, Write(new() { Segments = page })));

    private Batch[] Shorten(Batch[] history) => Shorten(
        history,
        entry => entry.Level,
        _ => 1,
        page => page[^1] with
        {
            Address = Write(new() { Changes = page }).Single().Address,
            Rows = page.Length,
            LeastId = page[0].LeastId,
            Level = page[0].Level + 1,
        });

    /// <param name="entries">Their heights never rise.</param>
    private T[] Shorten<T>(T[] entries, Func<T, int> heightOf, Func<T, int> weightOf, Func<T[], T> write)
    {
        for (int height = 0; entries.Length > 0 && height <= heightOf(entries[0]); height++)
        {
            var (shorter, page, weight) = (new List<T>(entries.Where(entry => heightOf(entry) > height)), new List<T>(), 0);
            foreach (var entry in entries.Where(entry => heightOf(entry) == height))
            {
                page.Add(entry);
                if ((weight += weightOf(entry)) >= job.PageEntries)
                {
                    shorter.Add(write([.. page]));
                    (page, weight) = ([], 0);
                }
            }

            entries = [.. shorter, .. page, .. entries.Where(entry => heightOf(entry) < height)];
        }

        return entries;
    }

    private Batch[] Write(LedgerPage page)
    {
        var parts = page.Write(transport);
        Written.AddRange(parts);
        return parts;
    }
}
