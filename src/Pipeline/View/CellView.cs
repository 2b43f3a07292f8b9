using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What a worker keeps of one cell: its current detections and its catalogue sources, by place. It holds while it bears the
/// ledger's stamp for the cell; if it does not, the cell is read from the topics, and kept again. One thread uses it.
/// </summary>
internal sealed class CellView : IDisposable
{
    /// <summary>A position is a HEALPix cell so many orders finer.</summary>
    private const int Depth = 11;

    /// <summary>
    /// A source that reaches further than this beyond the link radius is kept at position 0, which is always read.
    /// </summary>
    private const double NarrowArcsec = 30;

    private readonly KeyedStore store;
    private readonly long table;
    private readonly int order, finest;
    private readonly double narrowArcsec;
    private readonly Func<Source, double> reachOf;
    private readonly PooledList<byte> bytes = new();
    private readonly List<long> near = [];
    private readonly List<int> found = [];
    private int cell;
    private Header header;

    /// <param name="reachOf">How far from its position a source can bear on a detection, at any time.</param>
    public CellView(KeyedStore store, Cycle cycle, int level, double linkArcsec, Func<Source, double> reachOf)
    {
        (this.store, this.reachOf, narrowArcsec) = (store, reachOf, linkArcsec + NarrowArcsec);
        (table, order) = (ViewTables.Of(cycle, ViewTables.Cells, level), Stages.OrderOf(level));
        finest = Math.Max(order, 0) + Depth;
        Detections = new(store, ViewTables.Of(cycle, ViewTables.Detections, level), RowLayouts.Detections, PositionOf);
        Sources = new(store, ViewTables.Of(cycle, ViewTables.Sources, level), RowLayouts.Sources, PositionOf);
    }

    /// <summary>As they are grouped, with their offsets and verdicts; less the inert ones.</summary>
    public Pages<Detection> Detections { get; }

    public Pages<Source> Sources { get; }

    /// <summary>Of all the cell's detections.</summary>
    public int Count => header.Count;

    /// <summary>At least the times of its detections.</summary>
    public (double First, double Last) Times => (header.FirstTime, header.LastTime);

    public bool TryOpen(int next, long stamp)
    {
        Enter(next);
        if (!store.Read(new(table, cell), bytes) || (header = MemoryMarshal.Read<Header>(bytes.Span)).Stamp != stamp)
        {
            return false;
        }

        var pages = MemoryMarshal.Cast<byte, (int, int)>(bytes.Span[Marshal.SizeOf<Header>()..]);
        Detections.Directory.Add(pages[..header.DetectionPages]);
        Sources.Directory.Add(pages[header.DetectionPages..]);
        return true;
    }

    /// <summary>Keeps a whole cell.</summary>
    public void Keep(int next, ReadOnlySpan<Detection> detections, ReadOnlySpan<Source> sources, long stamp)
    {
        Enter(next);
        header = new() { FirstTime = double.MaxValue, LastTime = double.MinValue };
        Note(detections);
        Detections.WriteAll(detections);
        Sources.WriteAll(sources);
        Stamp(stamp);
    }

    /// <summary>Counts detections that are given or withdrawn.</summary>
    public void Note(ReadOnlySpan<Detection> changes)
    {
        foreach (ref readonly var row in changes)
        {
            header.Count += row.Has(DetectionTraits.Withdrawn) ? -1 : 1;
            header.FirstTime = row.Time < header.FirstTime ? row.Time : header.FirstTime;
            header.LastTime = row.Time > header.LastTime ? row.Time : header.LastTime;
        }
    }

    /// <summary>Call once the pages are written.</summary>
    public void Stamp(long stamp)
    {
        (header.Stamp, header.DetectionPages) = (stamp, Detections.Directory.Count);
        bytes.Clear();
        bytes.Add(MemoryMarshal.AsBytes(new ReadOnlySpan<Header>(in header)));
        bytes.Add(MemoryMarshal.AsBytes(Detections.Directory.Span));
        bytes.Add(MemoryMarshal.AsBytes(Sources.Directory.Span));
        store.Write(new(table, cell), bytes.Span);
    }

    /// <summary>The pages that hold every detection that was given within a disc. The list lasts until the next call.</summary>
    public List<int> DetectionPagesNear(Vector3D centre, double arcsec) => PagesNear(Detections, centre, arcsec);

    /// <summary>The pages that hold every source that can bear on a detection within a disc.</summary>
    public List<int> SourcePagesNear(Vector3D centre, double arcsec) => PagesNear(Sources, centre, arcsec + narrowArcsec);

    public void Dispose() => Disposal.DisposeAll(Detections, Sources, bytes);

    private void Enter(int next)
    {
        cell = next;
        Detections.Enter(next);
        Sources.Enter(next);
    }

    private long PositionOf(long finestCell) => finestCell - ((long)cell << (2 * Depth)) + 1;

    private int PositionOf(in Detection row) => row.IsInert ? -1 : (int)PositionOf(Healpix.CellOf(row.Ra, row.Dec, finest));

    private int PositionOf(in Source source) => Healpix.CellOf(source.Ra, source.Dec, finest) is var own
        && (order < 0 || own >> (2 * Depth) == cell) && reachOf(source) <= narrowArcsec ? (int)PositionOf(own) : 0;

    private List<int> PagesNear<T>(Pages<T> pages, Vector3D centre, double arcsec)
        where T : unmanaged
    {
        found.Clear();
        if (pages.Directory.Count <= 2)
        {
            found.AddRange(Enumerable.Range(0, pages.Directory.Count));
            return found;
        }

        // The search descends from the finest cell that holds the whole disc to cells of about its size.
        var (ra, dec) = centre.ToRaDec();
        int small =
            Math.Clamp((int)Math.Log2(Healpix.GreatestRadiusArcsec(0) / arcsec) - 1, Math.Max(order, 0), finest), top = small;
        while (top > order && Healpix.ArcsecToEdge(ra, dec, top) <= arcsec)
        {
            top--;
        }

        near.Clear();
        Healpix.CellsNear(centre, arcsec, small, near, top > order ? (Healpix.CellOf(ra, dec, top), top) : (cell, order));
        found.AddRange(pages.Directory[0].First == 0 ? [0] : []);
        foreach (long each in near)
        {
            long first = PositionOf(each << (2 * (finest - small))), last = first + (1L << (2 * (finest - small))) - 1;
            bool inside = order < 0 || each >> (2 * (small - order)) == cell;
            for (int page = inside ? Math.Max(pages.PageOf((int)first), 0) : 0; inside && page <= pages.PageOf((int)last); page++)
            {
                found.AddRange(found.Count > 0 && found[^1] >= page ? [] : [page]);
            }
        }

        return found;
    }

    private struct Header
    {
        public long Stamp;
        public double FirstTime, LastTime;
        public int Count, DetectionPages;
    }
}
