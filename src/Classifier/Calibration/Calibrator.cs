using Gaia.Xm.Core;
using static System.FormattableString;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Torra et al. (2021), Sect. 3: learns the regions of spurious detections from density maps round bright sources.
/// </summary>
[Experimental("GaiaXmInternal")]
public static class Calibrator
{
    /// <summary>
    /// With fewer transits, a bin in which nothing stands out has too little data to say that there is nothing.
    /// </summary>
    private const int EnoughTransits = 200, FewestTransits = 10;

    /// <summary>A bin with fewer spurious detections than this leaves holes in its region, which its neighbours fill.</summary>
    private const int WellFilled = 3000;

    /// <summary>Limits on how much larger a region is taken to be for each magnitude brighter, and in all.</summary>
    private const double FastestGrowth = 1.7, GreatestStretch = 4;

    /// <param name="stackAll">Adds all of the data to a stacker. It is called twice.</param>
    /// <param name="starsRecur">As in <see cref="Recurrence.StarsRecur"/>.</param>
    public static CalibratedBin[] Calibrate(ClassifierSettings rules, Action<Stacker> stackAll, bool starsRecur)
    {
        var provisional = Pass(null);
        var bins = Pass(provisional);
        var measured = bins.Where(IsMeasured).ToLookup(bin => bin.Map.Ghosts);
        return [.. bins.Select(bin => Conclude(bin, [.. measured[bin.Map.Ghosts]]))];

        Excess[] Pass(Excess[]? earlier)
        {
            var stacker = new Stacker(rules, starsRecur, earlier);
            stackAll(stacker);
            return Array.ConvertAll(stacker.Maps, map => new Excess(map, starsRecur));
        }
    }

    public static SpikeRegions RegionsOf(CalibratedBin[] bins) =>
        new([.. bins.Where(bin => !bin.Map.Ghosts).Select(bin => bin.Region)],
            [.. bins.Where(bin => bin.Map.Ghosts).Select(bin => bin.Region)]);

    private static bool IsMeasured(Excess bin) => bin.Count > 0 && bin.Map.Transits >= FewestTransits;

    private static CalibratedBin Conclude(Excess excess, Excess[] measured)
    {
        var map = excess.Map;
        string transits = Invariant($"{map.Transits} transits");
        double middle = map.SourceMag.Faintest - 0.5, growth = map.Ghosts ? 0 : GrowthRate(measured);
        if (IsMeasured(excess))
        {
            bool atEdge = excess.Density.Where((_, cell) => OffsetGrid.StepsOut(cell) == map.Steps - 1)
                .Any(density => density > 0);
            string finding = Invariant($"{transits}, with {excess.Count / map.Transits:0.0#} spurious detections each");
            var pooled = measured.Where(bin => bin == excess
                || (excess.Count < WellFilled && Math.Abs(bin.Map.SourceMag.Faintest - map.SourceMag.Faintest) <= 1));
            return Union(pooled, false, atEdge ? finding + "; the region reaches the map's edge" : finding);
        }

        if (map.Transits >= EnoughTransits || measured.Length == 0)
        {
            bool few = map.Transits < EnoughTransits;
            string finding = few ? $"too little data ({transits}): no region" : $"{transits}, with no excess";
            return new(map, new bool[OffsetGrid.Cells], excess.DetectionMag, few, finding);
        }

        var lenders = measured.OrderBy(other => Math.Abs(other.Map.MeanSourceMag - middle)).Take(2).ToArray();
        return Union(lenders, true,
            Invariant($"too little data ({transits}): region taken from sources of G {lenders[0].Map.MeanSourceMag:0.0}"));

        // Each region is scaled from the magnitude of its own sources to the middle of this bin.
        CalibratedBin Union(IEnumerable<Excess> bins, bool tooLittleData, string finding)
        {
            var (contrast, mags) = (new double[OffsetGrid.Cells], new MagRange(double.MaxValue, 0));
            foreach (var found in bins)
            {
                double fainter = found.Map.MeanSourceMag - middle;
                double scale = Math.Min(GreatestStretch, PortableMath.Exp(growth * fainter));
                AddScaled(contrast, found, found == excess || tooLittleData ? Math.Max(1, scale) : scale);
                double brightest = found.DetectionMag.Brightest - (tooLittleData ? Math.Max(0, Math.Round(fainter)) : 0);
                mags = new(Math.Min(mags.Brightest, brightest), Math.Max(mags.Faintest, found.DetectionMag.Faintest));
            }

            return new(map, RescueGaps.Open(contrast), mags, tooLittleData, finding);
        }
    }

    /// <summary>The slope of the logarithm of the regions' size against brightness, by least squares.</summary>
    private static double GrowthRate(Excess[] measured)
    {
        if (measured.Length < 2)
        {
            return 0;
        }

        double mean = measured.Average(bin => bin.Map.MeanSourceMag);
        double slope = measured.Sum(bin => (mean - bin.Map.MeanSourceMag) * PortableMath.Log(bin.SizeArcsec))
            / measured.Sum(bin => (mean - bin.Map.MeanSourceMag) * (mean - bin.Map.MeanSourceMag));
        return slope > 0 ? Math.Min(slope, PortableMath.Log(FastestGrowth)) : 0;
    }

    /// <summary>Adds a region, shrunk about the source; or enlarged, with all that it sweeps over on the way.</summary>
    private static void AddScaled(double[] contrast, Excess excess, double scale)
    {
        const double Step = 1.08;
        for (int cell = 0; cell < OffsetGrid.Cells; cell++)
        {
            var (al, ac) = OffsetGrid.BoxOf(cell).Centre;
            for (double by = Math.Min(1, scale); by <= scale; by *= Step)
            {
                int from = OffsetGrid.CellOf(al / by, ac / by);
                contrast[cell] = Math.Max(contrast[cell], from >= 0 ? excess.Contrast[from] : 0);
            }
        }
    }
}
