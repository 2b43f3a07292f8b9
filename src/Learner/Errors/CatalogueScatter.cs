using Gaia.Xm.Core;
using Gaia.Xm.Grouper;

namespace Gaia.Xm.Learner;

/// <summary>
/// How far a catalogue's sources lie from their stars, beyond what they state. Each star's nearest source is compared with that
/// of a blank place beside it, and what is in excess of chance is the stars' own.
/// </summary>
public sealed class CatalogueScatter : IDisposable
{
    private const int MostStars = 500, FewestPairs = 3;
    private const double WidestArcsec = 45;

    private readonly KnotGrid grid = new();

    /// <summary>Each star, and then each blank place.</summary>
    private readonly Vector3D[] places;

    private readonly double[] times;
    private readonly (double Arcsec, double StatedMas)[] nearest;
    private readonly double reachRadians, meanTime;

    public CatalogueScatter(IReadOnlyList<Source> stars, double density)
    {
        Stars = [.. stars.Where((_, index) => index % (stars.Count / MostStars + 1) == 0)];
        double reach = Math.Min(WidestArcsec, 1 / Math.Sqrt(density));
        places =
        [
            .. Stars.Select(star => Vector3D.FromRaDec(star.Ra, star.Dec)),
            .. Stars.Select(star => TangentPlane.At(star.Ra, star.Dec).DirectionAt(1.2 * reach, 0.9 * reach)),
        ];
        times = [.. Stars.Select(star => MissionTime.FromJulianYear(star.RefEpoch))];
        (reachRadians, meanTime) = (reach * Angles.RadiansPerArcsec, times.Average());
        nearest = new (double, double)[places.Length];
        Array.Fill(nearest, (reach, 0));
        grid.Build(places, [.. Enumerable.Range(0, places.Length)], reachRadians);
    }

    /// <summary>Those whose catalogue sources are wanted.</summary>
    public Source[] Stars { get; }

    /// <summary>Sources may come in any order, and more than once.</summary>
    public void Add(ReadOnlySpan<Source> sources)
    {
        foreach (ref readonly var source in sources)
        {
            var track = new Track(CatalogueErrors.Weighed(source));
            foreach (int knot in grid.Near(SpaceBox.At(track.MeanAt(meanTime)), reachRadians))
            {
                for (int place = grid.Knots[knot].First; place >= 0; place = grid.Next(place))
                {
                    double time = times[place % times.Length], arcsec = track.MeanAt(time).ArcsecTo(places[place]);
                    var found = (arcsec, 1000 / CatalogueErrors.Sigmas * CatalogueErrors.RadiusArcsec(source, time, time, 0));
                    nearest[place] = found.CompareTo(nearest[place]) < 0 ? found : nearest[place];
                }
            }
        }
    }

    /// <summary>In each coordinate; NaN if too few stars have a source.</summary>
    public double UnstatedMas()
    {
        double reach = reachRadians * Angles.ArcsecPerRadian * 0.999;
        var own = nearest.Take(Stars.Length).Where(pair => pair.Arcsec < reach).Order().ToArray();
        double[] chance = [.. nearest.Skip(Stars.Length).Select(pair => pair.Arcsec).Order()];

        double[] excess = [.. own.Select((pair, rank) => Excess(rank + 1, chance.Count(arcsec => arcsec <= pair.Arcsec)))];
        double pairs = excess.DefaultIfEmpty().Max();
        if (pairs < FewestPairs)
        {
            return double.NaN;
        }

        int half = Array.FindIndex(excess, count => count >= 0.5 * pairs);
        int most = Array.FindIndex(excess, count => count >= 0.9 * pairs);
        double mas = 1000 * Math.Max(own[half].Arcsec / 1.177, Math.Min(own[most].Arcsec / 2.146, 2 * own[half].Arcsec));
        double stated = own.Take(most + 1).Median(pair => pair.StatedMas);
        return Math.Sqrt(Math.Max(0, mas * mas - stated * stated));
    }

    public void Dispose() => grid.Dispose();

    /// <summary>
    /// The stars with their own source within some distance, from the stars and the blank places that have any source within it.
    /// Chance can only fill in for a star that has no nearer source of its own.
    /// </summary>
    private double Excess(int stars, int blanks) => 2 * blanks < Stars.Length && stars - blanks > 3 * Math.Sqrt(blanks)
        ? (stars - blanks) / (1 - (double)blanks / Stars.Length)
        : 0;
}
