namespace Gaia.Xm.Classifier;

/// <summary>The part of a map in which detections stand out over the field. It may have any shape.</summary>
[Experimental("GaiaXmInternal")]
public sealed class Excess
{
    /// <summary>
    /// A cell belongs to the region from this many spurious detections for each real one. It is under the even odds that would
    /// suit a final verdict, since nearly every real suspect is rescued.
    /// </summary>
    private const double Odds = 0.05;

    private const double CoveredShare = 0.997, MagMargin = 0.5;
    private const int FewestInRegion = 20;

    private readonly double odds;
    private readonly FieldLevel field;

    public Excess(DensityMap map, bool starsRecur)
    {
        (Map, odds) = (map, starsRecur ? Odds : 1);
        field = FieldLevel.Of(map, starsRecur, new bool[OffsetGrid.Cells]);
        if (map.Transits > 0)
        {
            // The spikes inflate the first estimate of the field, so it is taken again without them.
            field = FieldLevel.Of(map, starsRecur, new WindowSearch(map, field, odds, starsRecur).Found);
            ChooseCells(new WindowSearch(map, field, odds, starsRecur).SmoothedExcess());
        }

        DetectionMag = ChooseMags();
    }

    public DensityMap Map { get; }

    /// <summary>For each cell of the region, the spurious detections for each square arcsecond and transit; else 0.</summary>
    public double[] Density { get; } = new double[OffsetGrid.Cells];

    /// <summary>For each cell of the region, the spurious detections for each real one; else 0.</summary>
    public double[] Contrast { get; } = new double[OffsetGrid.Cells];

    /// <summary>The number of spurious detections in the region; 0 if there is none.</summary>
    public double Count { get; private set; }

    /// <summary>The mean distance of the spurious detections from their sources.</summary>
    public double SizeArcsec { get; private set; }

    public MagRange DetectionMag { get; }

    /// <summary>Takes the densest cells, until they hold nearly all of the excess.</summary>
    private void ChooseCells(double[] smooth)
    {
        int[] likely = [.. Enumerable.Range(0, OffsetGrid.Cells)
            .Where(cell => field.All[cell] > 0 && smooth[cell] > odds * field.All[cell])];
        double wanted = CoveredShare * likely.Sum(cell => smooth[cell]), distances = 0;
        if (wanted < FewestInRegion)
        {
            return;
        }

        var densestFirst = likely.OrderByDescending(cell => smooth[cell] / OffsetGrid.Areas[cell]);
        foreach (int cell in densestFirst.TakeWhile(_ => Count < wanted))
        {
            Density[cell] = smooth[cell] / OffsetGrid.Areas[cell] / Map.Transits;
            Contrast[cell] = smooth[cell] / field.All[cell];
            Count += smooth[cell];
            distances += smooth[cell] * OffsetGrid.BoxOf(cell).ReachArcsec;
        }

        SizeArcsec = distances / Count;
    }

    /// <summary>
    /// The magnitudes at which the provisional region has an excess, less a stray half percent at the bright end.
    /// </summary>
    private MagRange ChooseMags()
    {
        double inField = Math.Max(1, Map.MagsInField.Sum());
        double passing = field.Passing.Where((_, cell) => Density[cell] > 0).Sum() / inField;
        double real = field.All.Where((_, cell) => Density[cell] > 0).Sum() / inField;
        double[] excess = [.. Map.MagsInRegion.Zip(
            Map.MagsInField, (seen, usual) => seen - passing * usual > odds * real * usual ? seen - passing * usual : 0)];
        double strays = 0.005 * excess.Sum();
        int brightest = Array.FindIndex(excess, count => (strays -= count) < 0);
        int faintest = Array.FindLastIndex(excess, count => count > 0);
        return brightest < 0
            ? new(Map.SourceMag.Brightest, DensityMap.MagLayers * DensityMap.LayerMag)
            : new(brightest * DensityMap.LayerMag - MagMargin, (faintest + 1) * DensityMap.LayerMag + MagMargin);
    }
}
