using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Stacks detections round bright ones, into a map for each magnitude of the source. It holds nothing but the maps.
/// </summary>
/// <param name="starsRecur">The stars are known, and only they are stacked on.</param>
/// <param name="provisional">
/// What an earlier pass found, map for map. A detection in a provisional region then counts only for the source most likely to
/// have caused it, so that one star's spikes do not smear over its neighbours' maps.
/// </param>
[Experimental("GaiaXmInternal")]
public sealed class Stacker(ClassifierSettings rules, bool starsRecur, Excess[]? provisional)
{
    /// <summary>The first bin holds every source brighter than this; the others are a magnitude wide.</summary>
    private const int FirstEdgeMag = 3;
    private const double BrightestMag = -5;

    /// <summary>Brightest first; the maps of spikes, then those of ghosts.</summary>
    public DensityMap[] Maps { get; } =
    [
        .. Bins(rules.BrightMag).Select(bin => new DensityMap(bin, Ghosts: false, OffsetGrid.StepsTo(ReachArcsec(bin)))),
        .. Bins(Math.Min(rules.VeryBrightMag, rules.BrightMag)).Select(bin => new DensityMap(bin, Ghosts: true, OffsetGrid.Half)),
    ];

    /// <summary>
    /// Stacks a time-ordered run that <see cref="Recurrence"/> has marked. Those outside a period serve only as sources.
    /// </summary>
    public void Add(ReadOnlySpan<Detection> run, double from, double to)
    {
        using var claims = new PooledList<(double Density, int Source)>();
        claims.Reset(run.Length, (0, -1));
        if (provisional is not null)
        {
            Sweep(run, from, to, claims.Span, claiming: true);
        }

        Sweep(run, from, to, claims.Span, claiming: false);
    }

    /// <summary>30″ at G = 15, 170″ at G = 10, and no more than 1280″: some five times the simulator's spikes.</summary>
    private static double ReachArcsec(MagRange bin) => Math.Clamp(30 * PortableMath.Exp(0.345 * (15 - bin.Brightest)), 24, 1280);

    private static IEnumerable<MagRange> Bins(double faintest) =>
        Enumerable.Range(FirstEdgeMag, 30)
            .Select(edge => new MagRange(edge == FirstEdgeMag ? BrightestMag : edge - 1, Math.Min(edge, faintest)))
            .Where(bin => bin.Brightest < bin.Faintest);

    private void Sweep(
        ReadOnlySpan<Detection> run, double from, double to, Span<(double Density, int Source)> claims, bool claiming)
    {
        using var neighbours = new Neighbours(run.Length);
        using var pairs = new PooledList<(int Other, int Cell)>();
        for (int source = 0; source < run.Length; source++)
        {
            bool isSource = BrightSources.IsSource(run[source], rules) && (!starsRecur || run[source].Has(DetectionTraits.Kept));
            for (int bin = 0; isSource && bin < Maps.Length; bin++)
            {
                var map = Maps[bin];
                if (!map.SourceMag.Holds(run[source].Mag) || !FindPairs(run, source, map, neighbours, pairs))
                {
                    continue;
                }

                if (!claiming && run[source].Time >= from && run[source].Time < to)
                {
                    map.AddSource(run[source].Mag);
                }

                foreach (var (other, cell) in pairs.Span)
                {
                    ref readonly var detection = ref run[other];
                    if (cell < 0 || detection.Time < from || detection.Time >= to
                        || !(detection.Mag >= run[source].Mag + rules.SpikeContrastMag))
                    {
                        continue;
                    }

                    double density = provisional?[bin].Density[cell] ?? 0;
                    if (claiming)
                    {
                        claims[other] = density > claims[other].Density ? (density, source) : claims[other];
                    }
                    else if (claims[other].Source < 0 || claims[other].Source == source || detection.Has(DetectionTraits.Kept))
                    {
                        map.Add(cell, detection, inRegion: density > 0);
                    }
                }
            }
        }
    }

    /// <summary>Lists a source's neighbours with their cells in a map; false if its place in that map is not known.</summary>
    private static bool FindPairs(
        ReadOnlySpan<Detection> run, int source, DensityMap map, Neighbours neighbours, PooledList<(int, int)> pairs)
    {
        pairs.Clear();
        if (!map.Ghosts)
        {
            var frame = new ScanFrame(run[source]);
            foreach (int other in neighbours.Around(run, source, map.ReachArcsec * Math.Sqrt(2)))
            {
                var (al, ac) = frame.OffsetOf(run[other]);
                pairs.Add((other, map.CellOf(al, ac)));
            }

            return true;
        }

        if (FocalPlane.PlaceOf(run[source]) is not { } place)
        {
            return false;
        }

        for (var (other, end) = neighbours.During(run, source); other < end; other++)
        {
            pairs.Add((other, FocalPlane.GhostOffset(place, run[other]) is var (al, ac) ? map.CellOf(al, ac) : -1));
        }

        return true;
    }
}
