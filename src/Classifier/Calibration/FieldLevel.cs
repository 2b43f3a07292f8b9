namespace Gaia.Xm.Classifier;

/// <summary>
/// What a map would hold if its sources had no spikes. It is taken ring by ring, since a field may end, or cluster round the
/// source.
/// </summary>
/// <param name="Passing">For each cell, the expected number of detections that do not recur.</param>
/// <param name="All">The same, with the stars.</param>
internal sealed record FieldLevel(double[] Passing, double[] All)
{
    private const int Rings = OffsetGrid.Half / OffsetGrid.StepsPerDoubling + 1;

    /// <param name="starsRecur">The data have enough scans for <see cref="Recurrence"/> to have found the stars.</param>
    /// <param name="excluded">The cells that are known to hold an excess.</param>
    public static FieldLevel Of(DensityMap map, bool starsRecur, bool[] excluded)
    {
        double[] area = new double[Rings], stars = new double[Rings], clearArea = new double[Rings], passing = new double[Rings];
        int[] cells = [.. Enumerable.Range(0, OffsetGrid.Cells).Where(cell => OffsetGrid.StepsOut(cell) < map.Steps)];
        foreach (int cell in cells)
        {
            int ring = RingOf(cell);
            area[ring] += OffsetGrid.Areas[cell];
            stars[ring] += map.Recurring[cell];
            clearArea[ring] += excluded[cell] ? 0 : OffsetGrid.Areas[cell];
            passing[ring] += excluded[cell] ? 0 : map.Passing[cell];
        }

        // An empty field is given one detection, so that nothing is infinitely significant.
        double meanStars = stars.Sum() / area.Sum(), meanPassing = (passing.Sum() + 1) / Math.Max(1, clearArea.Sum());
        double passingForEachStar = meanStars > 0 ? Math.Min(0.5, meanPassing / meanStars) : 0;

        // With no stars to go by, the field is the ring with the most detections, or the one inside it if the data end there.
        int fullest = Array.IndexOf(passing, passing.Max());
        double plateau = starsRecur ? 0 : Math.Max(PassingIn(fullest), PassingIn(Math.Max(0, fullest - 1)));

        var level = new FieldLevel(new double[OffsetGrid.Cells], new double[OffsetGrid.Cells]);
        foreach (int cell in cells)
        {
            double starDensity = Math.Max(meanStars, stars[RingOf(cell)] / area[RingOf(cell)]);
            level.Passing[cell] =
                Math.Max(Math.Max(meanPassing, plateau), passingForEachStar * starDensity) * OffsetGrid.Areas[cell];
            level.All[cell] = level.Passing[cell] + starDensity * OffsetGrid.Areas[cell];
        }

        return level;

        double PassingIn(int ring) => passing[ring] / Math.Max(1, clearArea[ring]);
    }

    private static int RingOf(int cell) => OffsetGrid.StepsOut(cell) / OffsetGrid.StepsPerDoubling;
}
