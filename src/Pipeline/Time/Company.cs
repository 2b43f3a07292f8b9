using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Counts the detections of each minute by place, to tell which of them can measure their exposure's offset. A scattered one takes no
/// part in that, and so its arrival changes nothing beyond its own group. One thread uses it.
/// </summary>
internal sealed class Company(XmSettings settings) : IDisposable
{
    /// <summary>Enough in a cell; or in a box a third of a degree wide, for the small field that a cell's edge cuts.</summary>
    private const int FewestInCell = 6, FewestInBox = 5;

    private readonly bool[] aligned =
        [.. Enumerable.Range(0, SurveyKinds.Count).Select(kind => settings.For((SurveyKind)kind).Survey.OffsetMarginArcsec > 0)];

    private readonly KeyIndex index = new();
    private readonly PooledList<int> counts = new();

    public void Add(ReadOnlySpan<Detection> rows)
    {
        foreach (ref readonly var row in rows)
        {
            if (Counts(row))
            {
                CountOf(BoxOf(row))++;
                CountOf(CellOf(row))++;
            }
        }
    }

    /// <summary>Call once all the detections of their minutes have been added.</summary>
    public void Mark(Span<Detection> rows)
    {
        foreach (ref var row in rows)
        {
            row.Aligns = Counts(row) && (CountOf(BoxOf(row)) >= FewestInBox || CountOf(CellOf(row)) >= FewestInCell);
        }
    }

    public void Dispose() => Disposal.DisposeAll(index, counts);

    private static long CellOf(in Detection row) => ~(((long)Stages.WindowOf(row.Time) << 32) + Stages.CellOf(row));

    /// <summary>No edge lies on a round coordinate, where fields often are.</summary>
    private static long BoxOf(in Detection row)
    {
        int strip = (int)(3 * row.Dec + 270.41);
        double latitude = (strip - 269.91) / 270, boxes = Math.Max(1, Math.Floor(1080 * (1 - latitude * latitude)));
        return ((long)Stages.WindowOf(row.Time) << 32) + (strip << 11) + (long)(row.Ra / 360 * boxes + 0.41) % (long)boxes;
    }

    private bool Counts(in Detection row) => aligned[(int)row.Survey] && !row.IsUnplaced;

    private ref int CountOf(long key)
    {
        if (counts.Count == 0)
        {
            index.Reset(1024);
        }

        ref int at = ref index.Entry(key);
        if (at == KeyIndex.Absent)
        {
            at = counts.Count;
            counts.Add(0);
        }

        return ref counts[at];
    }
}
