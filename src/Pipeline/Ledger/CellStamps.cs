using System.Runtime.InteropServices;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// For each cell of each level, the stamp of the last finished round that worked it; 0 for a cell that has never had a row. What
/// a worker keeps of a cell holds while it bears this stamp.
/// </summary>
internal sealed class CellStamps
{
    private const int PageBits = 8, PageSize = 1 << PageBits;

    /// <summary>By <see cref="Stages.AmongAll"/>, in pages, since most surveys cover little of the sky.</summary>
    private readonly Dictionary<int, long[]> pages = [];

    /// <summary>How many cells of the first level have one.</summary>
    public int Occupied { get; private set; }

    public long this[int level, int cell] =>
        pages.GetValueOrDefault(Stages.AmongAll(level, new(cell, cell)).First >> PageBits)?[cell % PageSize] ?? 0;

    public KeySet OccupiedCells() => Stages.CellsAt(0, KeySet.Of(Save().Select(each => each.Cell)));

    public void Set(int level, KeySet cells, long stamp)
    {
        foreach (var (first, last) in cells.Ranges.Select(range => Stages.AmongAll(level, range)))
        {
            for (int cell = first; cell <= last; cell++)
            {
                Set(cell, stamp);
            }
        }
    }

    public CellStamp[] Save()
    {
        var saved = new List<CellStamp>();
        foreach (var (number, page) in pages)
        {
            for (int i = 0; i < PageSize; i++)
            {
                if (page[i] != 0)
                {
                    saved.Add(new() { Cell = (number << PageBits) + i, Stamp = page[i] });
                }
            }
        }

        return [.. saved];
    }

    public void Restore(CellStamp[] saved)
    {
        pages.Clear();
        Occupied = 0;
        foreach (var each in saved)
        {
            Set(each.Cell, each.Stamp);
        }
    }

    private void Set(int amongAll, long stamp)
    {
        var page = CollectionsMarshal.GetValueRefOrAddDefault(pages, amongAll >> PageBits, out _) ??= new long[PageSize];
        Occupied += amongAll < Stages.AmongAll(1, default).First && page[amongAll % PageSize] == 0 ? 1 : 0;
        page[amongAll % PageSize] = stamp;
    }
}
