using Gaia.Xm.Core;
using static System.FormattableString;

namespace Gaia.Xm.Classifier;

/// <summary>Torra et al. (2021), Sect. 3: learns the regions of spurious detections from density maps round bright sources.</summary>
internal static class Calibrator
{
    /// <summary>With fewer transits, a bin in which nothing stands out has too little data to say that there is nothing.</summary>
    private const int EnoughTransits = 200, FewestTransits = 10;

    /// <summary>Limits on how much larger a region is taken to be for each magnitude brighter, and in all.</summary>
    private const double FastestGrowth = 1.7, GreatestStretch = 4;

    /// <param name="stackAll">Adds all of the data to a stacker. It is called twice.</param>
    /// <param name="recurringShare">The share of the detections that <see cref="Recurrence"/> found to recur.</param>
    public static CalibratedBin[] Calibrate(ClassifierSettings rules, Action<Stacker> stackAll, double recurringShare)
    {
        var (_, provisional) = Pass(null);
        var (maps, excesses) = Pass(provisional);
        var bins = maps.Zip(excesses).ToArray();
        return [.. bins.Select(bin => Conclude(bin.First, bin.Second, [.. bins.Where(other => other.First.Ghosts == bin.First.Ghosts && IsMeasured(other))]))];

        (DensityMap[], Excess[]) Pass(Excess[]? earlier)
        {
            var stacker = new Stacker(rules, earlier);
            stackAll(stacker);
            return (stacker.Maps, Array.ConvertAll(stacker.Maps, map => new Excess(map, starsRecur: recurringShare > 0.1)));
        }
    }

    public static SpikeRegions RegionsOf(CalibratedBin[] bins) =>
        new([.. bins.Where(bin => !bin.Map.Ghosts).Select(bin => bin.Region)], [.. bins.Where(bin => bin.Map.Ghosts).Select(bin => bin.Region)]);

    private static bool IsMeasured((DensityMap Map, Excess Excess) bin) => bin.Excess.Count > 0 && bin.Map.Transits >= FewestTransits;

    private static CalibratedBin Conclude(DensityMap map, Excess excess, (DensityMap Map, Excess Excess)[] measured)
    {
        string transits = Invariant($"{map.Transits} transits");
        double middle = map.SourceMag.Faintest - 0.5, growth = map.Ghosts ? 0 : GrowthRate(measured);
        if (IsMeasured((map, excess)))
        {
            bool atEdge = excess.Density.Where((_, cell) => OffsetGrid.StepsOut(cell) == map.Steps - 1).Any(density => density > 0);
            string finding = Invariant($"{transits}, with {excess.Count / map.Transits:0.0#} spurious detections each");
            return new(map, CellsFor(map, excess), excess.DetectionMag, false, atEdge ? finding + "; the region reaches the map's edge" : finding);
        }

        if (map.Transits >= EnoughTransits || measured.Length == 0)
        {
            bool few = map.Transits < EnoughTransits;
            return new(map, new bool[OffsetGrid.Cells], excess.DetectionMag, few, few ? $"too little data ({transits}): no region" : $"{transits}, with no excess");
        }

        var (lender, loan) = measured.MinBy(other => Math.Abs(other.Map.MeanSourceMag - middle));
        var mags = loan.DetectionMag with { Brightest = loan.DetectionMag.Brightest - Math.Max(0, lender.SourceMag.Faintest - map.SourceMag.Faintest) };
        return new(map, CellsFor(lender, loan), mags, true, Invariant($"too little data ({transits}): region taken from sources of G {lender.MeanSourceMag:0.0}"));

        // A bin's few sources may all lie at its faint end, and a lender's are fainter still: allow for the brighter ones to come.
        bool[] CellsFor(DensityMap from, Excess found) =>
            Stretched(found, Math.Min(GreatestStretch, PortableMath.Exp(growth * (from.MeanSourceMag - middle))));
    }

    /// <summary>The slope of the logarithm of the regions' size against brightness, by least squares.</summary>
    private static double GrowthRate((DensityMap Map, Excess Excess)[] measured)
    {
        if (measured.Length < 2)
        {
            return 0;
        }

        double mean = measured.Average(bin => bin.Map.MeanSourceMag);
        double slope = measured.Sum(bin => (mean - bin.Map.MeanSourceMag) * PortableMath.Log(bin.Excess.SizeArcsec))
            / measured.Sum(bin => (mean - bin.Map.MeanSourceMag) * (mean - bin.Map.MeanSourceMag));
        return slope > 0 ? Math.Min(slope, PortableMath.Log(FastestGrowth)) : 0;
    }

    /// <summary>A region's cells, with all that they sweep over when it is enlarged about the source.</summary>
    private static bool[] Stretched(Excess excess, double stretch) => [.. Enumerable.Range(0, OffsetGrid.Cells).Select(cell =>
    {
        const double Step = 1.08;
        var box = OffsetGrid.BoxOf(cell);
        bool inside = excess.Density[cell] > 0;
        for (double scale = Step; scale <= stretch && !inside; scale *= Step)
        {
            inside = excess.Density[OffsetGrid.CellOf((box.AlFrom + box.AlTo) / 2 / scale, (box.AcFrom + box.AcTo) / 2 / scale)] > 0;
        }

        return inside;
    })];
}
