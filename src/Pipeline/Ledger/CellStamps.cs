using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// For each cell of each level, the stamp of the last finished round that worked it; 0 for a cell that has never had a row. What a
/// worker keeps of a cell holds while it bears this stamp.
/// </summary>
internal sealed class CellStamps
{
    private readonly long[]?[] stamps = new long[Stages.Levels][];

    /// <summary>How many cells of the first level have one.</summary>
    public int Occupied { get; private set; }

    public long this[int level, int cell] => stamps[level]?[cell] ?? 0;

    public KeySet OccupiedCells() =>
        Occupied == 0 ? KeySet.Empty : KeySet.Of(Enumerable.Range(0, stamps[0]!.Length).Where(cell => this[0, cell] != 0));

    public void Set(int level, KeySet cells, long stamp)
    {
        foreach (var range in cells.Ranges)
        {
            var own = stamps[level] ??= new long[Healpix.CellCount(Math.Max(Stages.OrderOf(level), 0))];
            for (int cell = range.First; cell <= range.Last; cell++)
            {
                Occupied += level == 0 && own[cell] == 0 ? 1 : 0;
                own[cell] = stamp;
            }
        }
    }

    public void Clear()
    {
        Array.Clear(stamps);
        Occupied = 0;
    }
}
