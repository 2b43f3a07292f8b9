using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>The part of a map in which detections stand out over the field. It may have any shape.</summary>
internal sealed class Excess
{
    /// <summary>The logarithm of the likelihood ratio that makes a window of cells significant: about 5σ.</summary>
    private const double Significance = 12;

    /// <summary>
    /// A cell belongs to the region from this many spurious detections for each real one. It is under the even odds that would
    /// suit a final verdict, since nearly every real suspect is rescued.
    /// </summary>
    private const double Odds = 0.1;

    /// <summary>Where stars cannot be told, each puts its few detections in one cell, and chance clumps are this much likelier.</summary>
    private const double Clumping = 4;

    private const double CoveredShare = 0.993, MagMargin = 0.5;
    private const int FewestInWindow = 4, FewestInRegion = 30, WidestWindow = 2;

    private readonly DensityMap map;
    private readonly double odds, significance;
    private readonly FieldLevel field;

    public Excess(DensityMap map, bool starsRecur)
    {
        (this.map, odds, significance) = (map, starsRecur ? Odds : 1, starsRecur ? Significance : Significance * Clumping);

        // The spikes inflate the first estimate of the field, so it is taken again without them.
        var support = new bool[OffsetGrid.Cells];
        field = FieldLevel.Of(map, starsRecur, support);
        for (int round = 0; round < 3 && map.Transits > 0; round++)
        {
            support = SignificantCells();
            field = FieldLevel.Of(map, starsRecur, support);
        }

        ChooseCells(support);
        DetectionMag = ChooseMags();
    }

    /// <summary>For each cell of the region, the spurious detections for each square arcsecond and transit; else 0.</summary>
    public double[] Density { get; } = new double[OffsetGrid.Cells];

    /// <summary>The number of spurious detections in the region; 0 if there is none.</summary>
    public double Count { get; private set; }

    /// <summary>The mean distance of the spurious detections from their sources.</summary>
    public double SizeArcsec { get; private set; }

    public MagRange DetectionMag { get; }

    private bool[] SignificantCells()
    {
        var support = new bool[OffsetGrid.Cells];
        for (int steps = 0; steps <= WidestWindow; steps++)
        {
            // A wider window looks only at what the narrower ones left, or it would blur every spike into its surroundings.
            double[] seen = Sum(map.Passing), expected = Sum(field.Passing), real = Sum(field.All), windows = new double[OffsetGrid.Cells];
            for (int cell = 0; cell < OffsetGrid.Cells; cell++)
            {
                double excess = seen[cell] - expected[cell];
                windows[cell] = seen[cell] >= FewestInWindow && excess > odds * real[cell] && expected[cell] > 0
                    && seen[cell] * PortableMath.Log(seen[cell] / expected[cell]) - excess > significance ? 1 : 0;
            }

            support = [.. OffsetGrid.SumAround(windows, Math.Max(1, steps)).Select((count, cell) => count > 0 || support[cell])];

            double[] Sum(double[] values) => OffsetGrid.SumAround([.. values.Select((value, cell) => support[cell] ? 0 : value)], steps);
        }

        return support;
    }

    /// <summary>Takes the densest cells, until they hold nearly all of the excess.</summary>
    private void ChooseCells(bool[] support)
    {
        double[] excess = [.. support.Select((inside, cell) => inside ? map.Passing[cell] - field.Passing[cell] : 0)];
        double total = excess.Sum();
        if (total < FewestInRegion)
        {
            return;
        }

        // Good and Turing: the share of the detections that are alone in their cells is the share of the next sky's that will
        // fall in cells now empty. So much of the excess, and as much again for safety, is spread to the neighbouring cells.
        double unseen = Math.Min(1, 2 * Enumerable.Range(0, OffsetGrid.Cells).Count(cell => support[cell] && map.Passing[cell] == 1) / total);
        double[] spread = OffsetGrid.SumAround(excess, 1);
        double[] smooth = [.. excess.Select((own, cell) => (1 - unseen) * own + unseen * spread[cell] / 9)];
        int[] likely = [.. Enumerable.Range(0, OffsetGrid.Cells).Where(cell => field.All[cell] > 0 && smooth[cell] > odds * field.All[cell])];
        double wanted = CoveredShare * likely.Sum(cell => smooth[cell]), distances = 0;
        foreach (int cell in likely.OrderByDescending(cell => smooth[cell] / OffsetGrid.Areas[cell]).TakeWhile(_ => Count < wanted))
        {
            Density[cell] = smooth[cell] / OffsetGrid.Areas[cell] / map.Transits;
            Count += smooth[cell];
            distances += smooth[cell] * OffsetGrid.BoxOf(cell).ReachArcsec;
        }

        SizeArcsec = distances / Count;
    }

    /// <summary>The magnitudes at which the provisional region has an excess, less a stray half percent at the bright end.</summary>
    private MagRange ChooseMags()
    {
        double inField = Math.Max(1, map.MagsInField.Sum());
        double passing = field.Passing.Where((_, cell) => Density[cell] > 0).Sum() / inField;
        double real = field.All.Where((_, cell) => Density[cell] > 0).Sum() / inField;
        double[] excess = [.. map.MagsInRegion.Zip(map.MagsInField, (seen, usual) => seen - passing * usual > odds * real * usual ? seen - passing * usual : 0)];
        double strays = 0.005 * excess.Sum();
        int brightest = Array.FindIndex(excess, count => (strays -= count) < 0), faintest = Array.FindLastIndex(excess, count => count > 0);
        return brightest < 0
            ? new(map.SourceMag.Brightest, DensityMap.MagLayers * DensityMap.LayerMag)
            : new(brightest * DensityMap.LayerMag - MagMargin, (faintest + 1) * DensityMap.LayerMag + MagMargin);
    }
}
