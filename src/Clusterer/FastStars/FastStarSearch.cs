using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Finds the stars that move further than the match radius between visits. Each piece is tried as a star's first, with each later
/// one of like brightness as its last; the pieces that lie on the line between the two are its votes. The lines with most votes
/// go to the <see cref="TrackJudge"/>. One thread uses it.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class FastStarSearch(XmSettings settings)
{
    /// <summary>Where pieces are dense, a piece looks only at about so many round it, and tries only so many of those.</summary>
    private const int MostAround = 600, MostTried = 64, LinesJudged = 2;

    private const double Sigmas = 4, MagTolerance = 0.5;

    /// <summary>Parallax takes a star off its line by up to so many years of its motion, and by no more than this.</summary>
    private const double ParallaxYears = 0.3, MostParallaxArcsec = 1.2;

    /// <summary>The pieces of a track that gains this much start no line of their own.</summary>
    private const double SureGain = 25;

    /// <summary>A heap of pieces on one spot ends the search after so many looks for each piece.</summary>
    private const long LooksPerPiece = 10_000;

    private readonly Pieces pieces = new(settings);
    private readonly TrackJudge judge = new(settings);
    private readonly BoxGrid grid = new();
    private readonly List<MeanPosition> tried = [];
    private readonly List<double> unlikeness = [];
    private readonly List<(double Votes, int Last)> lines = [];
    private double reach;
    private long looks;

    /// <param name="leftOver">Those within reach of the cell, as <see cref="Pieces.Load"/> takes them.</param>
    /// <returns>
    /// The detections of each star whose earliest lies in the cell, in time order; with the number of its pieces, and the log
    /// odds that the rarity of their magnitude adds.
    /// </returns>
    public List<(Detection[] Detections, int Pieces, double RarityGain)> Find(Detection[] leftOver, long cell, int order)
    {
        var (ra, dec) = Healpix.CentreOf(cell, order);
        pieces.Load(leftOver, TangentPlane.At(ra, dec));
        var positions = CollectionsMarshal.AsSpan(pieces.Positions);
        reach = Math.Min(Pieces.ReachArcsec(settings), Math.Sqrt(MostAround / (4 * settings.Likelihood.LoneDensity)));
        FileByPlace(pieces.Positions, reach / 2);
        var tracks = new List<FastStar>();
        bool[] sure = new bool[pieces.Count], taken = new bool[pieces.Count];
        looks = LooksPerPiece * (pieces.Count + 1000);
        for (int i = 0; i < positions.Length && looks > 0; i++)
        {
            int piece = positions[i].Piece;
            if ((i == 0 || positions[i - 1].Piece != piece) && !sure[piece] && IsOwn(piece) && From(positions[i]) is { } track)
            {
                tracks.Add(track);
                track.Pieces.ForEach(member => sure[member] |= track.Gain > SureGain);
            }
        }

        var stars = new List<(Detection[], int, double)>();
        foreach (var track in tracks.OrderByDescending(track => track.Gain))
        {
            if (track.Pieces.Exists(piece => taken[piece]))
            {
                continue;
            }

            track.Pieces.ForEach(piece => taken[piece] = true);
            if (IsOwn(track.Pieces.Min()))
            {
                Detection[] rows = [.. track.Pieces.SelectMany(piece => pieces[piece].ToArray())];
                Array.Sort(rows, Detection.CompareByTime);
                stars.Add((rows, track.Pieces.Count, track.RarityGain));
            }
        }

        return stars;

        bool IsOwn(int piece) => Healpix.CellOf(pieces[piece][0].Ra, pieces[piece][0].Dec, order) == cell;
    }

    /// <summary>In units of what a steady star allows; magnitudes that cannot be compared are half unlike.</summary>
    private static double MagnitudeGap(in MeanPosition a, in MeanPosition b)
    {
        float gap = Math.Abs(a.Mag - b.Mag);
        return a.Band == b.Band && !float.IsNaN(gap) ? gap / (MagTolerance + 3 * (a.MagError + b.MagError) / 1.4) : 0.5;
    }

    /// <summary>How far a position lies from the line between two others, squared, over how far it may.</summary>
    private static double Misfit(in MeanPosition first, in MeanPosition last, in MeanPosition between, double parallax)
    {
        double share = (between.Years - first.Years) / (last.Years - first.Years);
        double dx = between.X - first.X - share * (last.X - first.X), dy = between.Y - first.Y - share * (last.Y - first.Y);
        double variance = between.Error * between.Error + Squared((1 - share) * first.Error, share * last.Error);
        return Squared(dx, dy) / (Sigmas * Sigmas * variance + parallax * parallax);
    }

    private static double ParallaxOf(in MeanPosition first, in MeanPosition last)
    {
        double arcsec = Math.Sqrt(Squared(last.X - first.X, last.Y - first.Y));
        return Math.Min(MostParallaxArcsec, ParallaxYears * arcsec / (last.Years - first.Years));
    }

    /// <summary>Neighbours on the sky are filed together, which lets a search read memory in order.</summary>
    private void FileByPlace(List<MeanPosition> positions, double cellArcsec)
    {
        grid.Reset(cellArcsec, positions.Count);
        foreach (int i in Enumerable.Range(0, positions.Count)
            .OrderBy(i => (Math.Floor(positions[i].Y / cellArcsec), Math.Floor(positions[i].X / cellArcsec))))
        {
            grid.Add(i, PlaneBox.Around(positions[i].X, positions[i].Y));
        }
    }

    private FastStar? From(MeanPosition first)
    {
        var crowd = Gather(first);
        var later = CollectionsMarshal.AsSpan(tried);
        lines.Clear();
        for (int last = 1; last < later.Length; last++)
        {
            double votes = 0, parallax = ParallaxOf(first, later[last]);
            foreach (ref readonly var between in later[..last])
            {
                votes += Misfit(first, later[last], between, parallax) is < 1 and var misfit ? 1 - misfit : 0;
            }

            if (votes > 0 && later[last].Piece != first.Piece)
            {
                lines.Add((-votes, last));
            }
        }

        lines.Sort();
        FastStar? best = null;
        foreach (var (_, index) in lines.Take(LinesJudged))
        {
            var (last, parallax) = (tried[index], ParallaxOf(first, tried[index]));
            var voters = tried.Take(index).Select(between => (between.Piece, Misfit: Misfit(first, last, between, parallax)))
                .Where(voter => voter.Misfit < 1).OrderBy(voter => voter.Misfit).Select(voter => voter.Piece);
            var track = judge.Weigh(pieces, [.. voters.Prepend(last.Piece).Prepend(first.Piece).Distinct()], crowd);
            best = track is not null && (best is null || track.Gain > best.Gain) ? track : best;
        }

        return best is null ? null : Extend(best, first, crowd) is { Gain: > TrackJudge.LeastGain } whole ? whole : null;
    }

    /// <summary>Lists the later positions that the same star could have made, in time order, and describes all.</summary>
    private Crowd Gather(in MeanPosition first)
    {
        var positions = CollectionsMarshal.AsSpan(pieces.Positions);
        var around = grid.Overlapping(PlaneBox.Around(first.X, first.Y, reach));
        looks -= grid.Examined;
        tried.Clear();
        unlikeness.Clear();
        foreach (int index in around)
        {
            ref readonly var other = ref positions[index];
            double years = other.Years - first.Years, squared = Squared(other.X - first.X, other.Y - first.Y);
            double most = settings.Match.FastestArcsec * years + Sigmas * (first.Error + other.Error);
            if (years > 0 && squared < most * most && MagnitudeGap(first, other) is < 1 and var gap)
            {
                tried.Add(other);
                unlikeness.Add((0.2 + gap) * squared / (most * most));
            }
        }

        if (tried.Count > MostTried)
        {
            CollectionsMarshal.AsSpan(unlikeness).Sort(CollectionsMarshal.AsSpan(tried));
            CollectionsMarshal.SetCount(tried, MostTried);
        }

        tried.Sort((a, b) => a.Years != b.Years ? a.Years.CompareTo(b.Years) : a.Piece - b.Piece);
        return new(first, positions, around, 4 * reach * reach, settings.Likelihood.MagRange);
    }

    /// <summary>Looks along a track, earlier as well as later, for the pieces that its line missed.</summary>
    private FastStar Extend(FastStar track, in MeanPosition first, in Crowd crowd)
    {
        var plane = pieces.Plane;
        var missed = new List<(double Misfit, int Piece)>();
        foreach (int index in grid.Overlapping(PlaneBox.Around(first.X, first.Y, Pieces.ReachArcsec(settings))))
        {
            var other = pieces.Positions[index];
            var (x, y) = plane.Project(track.Path.At(other.Years * MissionTime.DaysPerYear, settings.Survey.Observer));
            double allowed = 2 * Sigmas * (other.Error + first.Error);
            double misfit = Squared(other.X - x, other.Y - y) / (allowed * allowed);
            if (misfit < 1 && !track.Pieces.Contains(other.Piece))
            {
                missed.Add((misfit, other.Piece));
            }
        }

        looks -= grid.Examined;
        if (missed.Count == 0)
        {
            return track;
        }

        missed.Sort();
        int[] chosen = [.. track.Pieces.Concat(missed.Take(10 * MostTried).Select(each => each.Piece)).Distinct()];
        return judge.Weigh(pieces, chosen, crowd) is { } longer && longer.Gain > track.Gain ? longer : track;
    }
}
