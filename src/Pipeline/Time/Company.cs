using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Counts the detections of each minute by place, to tell which of them can measure their exposure's offset. A scattered one
/// takes no part in that, and so its arrival changes nothing beyond its own group. One thread uses it.
/// </summary>
internal sealed class Company(XmSettings settings) : IDisposable
{
    /// <summary>Enough in a cell; or in a box a third of a degree wide, for the small field that a cell's edge cuts.</summary>
    private const int FewestInCell = 8, FewestInBox = 6;

    private readonly bool[] aligned =
        [.. Enumerable.Range(0, SurveyKinds.Count).Select(kind => settings.For((SurveyKind)kind).Survey.OffsetMarginArcsec > 0)];

    private readonly KeyIndex index = new();
    private readonly PooledList<int> counts = new();
    private readonly PooledList<(int Box, int Cell)> slots = new();
    private bool isCounted;

    /// <summary>For windows that are worked in parts: call it on all of them, before any is marked.</summary>
    public void Add(ReadOnlySpan<Detection> rows)
    {
        if (!isCounted)
        {
            index.Reset(rows.Length);
        }

        isCounted = true;
        Find(rows, add: 1);
    }

    /// <param name="rows">In time order.</param>
    public void Mark(Span<Detection> rows)
    {
        // A minute at a time, so that its counts stay in the processor's cache.
        for (int count; !rows.IsEmpty; rows = rows[count..])
        {
            int window = Stages.WindowOf(rows[0].Time);
            for (count = 1; count < rows.Length && Stages.WindowOf(rows[count].Time) == window;)
            {
                count++;
            }

            if (isCounted || count >= FewestInBox)
            {
                MarkMinute(rows[..count]);
            }
        }
    }

    public void Dispose() => Disposal.DisposeAll(index, counts, slots);

    private static long CellOf(in Detection row) => ~(((long)Stages.WindowOf(row.Time) << 32) + Stages.CellOf(row));

    /// <summary>No edge lies on a round coordinate, where fields often are.</summary>
    private static long BoxOf(in Detection row)
    {
        int strip = (int)(3 * row.Dec + 270.41);
        double latitude = (strip - 269.91) / 270, boxes = Math.Max(1, Math.Floor(1080 * (1 - latitude * latitude)));
        return ((long)Stages.WindowOf(row.Time) << 32) + (strip << 11) + (long)(row.Ra / 360 * boxes + 0.41) % (long)boxes;
    }

    private void MarkMinute(Span<Detection> rows)
    {
        if (!isCounted)
        {
            index.Reset(Math.Min(2 * rows.Length, 1024));
            counts.Clear();
        }

        Find(rows, add: isCounted ? 0 : 1);
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row].Aligns =
                slots[row] is ( >= 0 and var box, var cell) && (counts[box] >= FewestInBox || counts[cell] >= FewestInCell);
        }
    }

    /// <summary>Finds the places of each row's two counts; −1 for a row that takes no part.</summary>
    private void Find(ReadOnlySpan<Detection> rows, int add)
    {
        slots.Clear();
        foreach (ref readonly var row in rows)
        {
            slots.Add(
                aligned[(int)row.Survey] && !row.IsUnplaced ? (SlotOf(BoxOf(row), add), SlotOf(CellOf(row), add)) : (-1, -1));
        }
    }

    private int SlotOf(long key, int add)
    {
        ref int slot = ref index.Entry(key);
        if (slot == KeyIndex.Absent)
        {
            slot = counts.Count;
            counts.Add(0);
        }

        counts[slot] += add;
        return slot;
    }
}
