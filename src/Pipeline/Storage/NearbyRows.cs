using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The stored rows of single cells, for a cell that must look beyond its edges. Thin cells share records, so they are read a
/// block at a time and remembered, up to a budget. One thread uses it.
/// </summary>
/// <param name="isWanted">The others are not kept.</param>
internal sealed class NearbyRows<T>(
    ITransport transport, IReadOnlyList<Batch> records, Layout<T> layout, RowTest<T> isWanted, int rowBudget)
    where T : unmanaged
{
    private const int BlockCells = 16;

    private readonly Dictionary<int, T[]> cells = [];
    private long held;

    /// <summary>Oldest round first.</summary>
    public T[] Of(int cell)
    {
        if (!cells.ContainsKey(cell))
        {
            var (first, last) = (cell & -BlockCells, cell | (BlockCells - 1));
            var block = records.Overlapping(KeySet.Of(first, last));
            bool thin = block.Where(batch => batch.FirstKey == batch.LastKey).RowCount() < rowBudget / 4;
            Load(thin ? first : cell, thin ? last : cell, block);
        }

        return cells[cell];
    }

    private void Load(int first, int last, List<Batch> block)
    {
        if (held > rowBudget)
        {
            cells.Clear();
            held = 0;
        }

        using var rows = new KeyedRows<T>();
        using var byCell = new RowOrder();
        using var own = new PooledList<T>();
        transport.Scan(block, layout, KeySet.Of(first, last), found =>
        {
            for (int row = 0; row < found.Count; row++)
            {
                if (isWanted(found.Rows[row]))
                {
                    rows.Add(found.Keys[row], found.Rows[row]);
                }
            }
        });
        byCell.Sort(rows.Keys.Span);
        held += rows.Count + BlockCells;
        for (int cell = first, place = 0; cell <= last; cell++)
        {
            place = byCell.TakeRun(rows.Rows.Span, place, cell, own);
            cells[cell] = own.Span.ToArray();
        }
    }
}
