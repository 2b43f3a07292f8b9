namespace Gaia.Xm.Classifier;

/// <summary>
/// A star is rescued by its detections outside the region. As the scan turns, the star goes round a circle in the map, so a
/// region that held the whole circle would lose it for good. Part of every circle is therefore left open.
/// </summary>
internal static class RescueGaps
{
    private const double OpenShare = 0.2;

    /// <summary>
    /// With more spurious detections than this for each real one, a cell stays in the region whatever it encloses.
    /// </summary>
    private const double DecisiveContrast = 1.5;

    /// <summary>The cells of a region, less the sparsest on each circle that it would close.</summary>
    /// <param name="contrast">For each cell of the region, the spurious detections for each real one; else 0.</param>
    public static bool[] Open(double[] contrast)
    {
        bool[] cells = OffsetGrid.Map(cell => contrast[cell] > 0);
        foreach (var circle in Enumerable.Range(0, OffsetGrid.Cells).GroupBy(CircleOf))
        {
            double wanted = OpenShare * circle.Sum(cell => OffsetGrid.Areas[cell]);
            foreach (int cell in circle.OrderBy(cell => contrast[cell])
                .TakeWhile(cell => wanted > 0 && contrast[cell] < DecisiveContrast))
            {
                cells[cell] = false;
                wanted -= OffsetGrid.Areas[cell];
            }
        }

        return cells;
    }

    private static int CircleOf(int cell)
    {
        var (al, ac) = OffsetGrid.BoxOf(cell).Centre;
        return OffsetGrid.StepsTo(Math.Sqrt(al * al + ac * ac));
    }
}
