using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>A probe of an exposure that is one of the landmarks.</summary>
internal readonly record struct LandmarkMatch(int Landmark, int Exposure, Probe Probe);

/// <summary>
/// The bright stars of a cell, gathered exposure by exposure. Each new exposure is laid on them where it is; if that does not
/// fit, every pair of a probe and a landmark votes for a shift. The frame is the first exposure's, whatever its own offset.
/// </summary>
internal sealed class Landmarks(double maxOffsetArcsec)
{
    /// <summary>Two positions of a star differ by less than so many errors, plus what it moves in the years between.</summary>
    private const double Sigmas = 6, MotionArcsec = 0.02;

    /// <summary>Fewer stars could agree on a shift by chance, or be moving together.</summary>
    private const int FewestVotes = 4, MostVotes = 20_000;

    /// <summary>A landmark follows its star: its position is the mean of about so many of the latest.</summary>
    private const int Memory = 3;

    private readonly List<(double X, double Y, double Error, double Time, int Count, int Exposure)> stars = [];
    private readonly BoxGrid grid = new(), ballot = new();
    private readonly List<(double X, double Y)> votes = [];
    private readonly List<double> easts = [], norths = [];
    private int[] landmarkOf = [];
    private double time;

    public int Count => stars.Count;

    public List<LandmarkMatch> Matches { get; } = [];

    /// <summary>The time of each exposure, and the shift that lays it on the landmarks.</summary>
    public List<(double Time, double East, double North)> Exposures { get; } = [];

    /// <summary>Some exposure lies beside the landmarks rather than on them.</summary>
    public bool IsAnyAstray { get; private set; }

    /// <summary>Some exposure lies on them only when it is shifted by more than its errors.</summary>
    public bool IsAnyShifted { get; private set; }

    public void Clear()
    {
        stars.Clear();
        Matches.Clear();
        Exposures.Clear();
        IsAnyAstray = IsAnyShifted = false;
    }

    public void Add(double exposureTime, ReadOnlySpan<Probe> probes)
    {
        if (Exposures.Count == 0)
        {
            grid.Reset(Math.Min(maxOffsetArcsec, 1000 * probes[0].Error), 2048);
        }

        time = exposureTime;
        landmarkOf = landmarkOf.Length < probes.Length ? new int[2 * probes.Length] : landmarkOf;
        var (shift, matched) = Settle(probes, default);
        if (2 * matched <= probes.Length && stars.Count > 0)
        {
            var (voted, chance, voters) = Vote(probes);
            var (moved, gained) = votes.Count >= FewestVotes ? Settle(probes, voted) : default;
            IsAnyAstray |= matched == 0 && voters > 0;
            if (gained >= Math.Max(FewestVotes, Math.Max(2 * matched, voters / 4)) && gained > chance + 6 * Math.Sqrt(chance) + 2)
            {
                (shift, IsAnyAstray) = (moved, true);
            }

            Match(probes, shift);
        }

        for (int i = 0; i < probes.Length; i++)
        {
            Matches.Add(new(Note(landmarkOf[i], probes[i], shift), Exposures.Count, probes[i]));
        }

        Exposures.Add((time, shift.X, shift.Y));
        IsAnyShifted |= shift.X * shift.X + shift.Y * shift.Y > 2 * probes[0].Error * probes[0].Error;
    }

    private int Note(int landmark, in Probe probe, (double X, double Y) shift)
    {
        double x = probe.X - shift.X, y = probe.Y - shift.Y;
        if (landmark < 0 || stars[landmark].Exposure == Exposures.Count)
        {
            stars.Add((x, y, probe.Error, time, 1, Exposures.Count));
            grid.Add(stars.Count - 1, PlaneBox.Around(x, y, Sigmas * probe.Error));
            return stars.Count - 1;
        }

        ref var star = ref CollectionsMarshal.AsSpan(stars)[landmark];
        double share = 1.0 / Math.Min(++star.Count, Memory);
        (star.X, star.Y) = (star.X + share * (x - star.X), star.Y + share * (y - star.Y));
        (star.Error, star.Time, star.Exposure) = (Math.Min(star.Error, probe.Error), time, Exposures.Count);
        return landmark;
    }

    /// <summary>Matches at a shift, and again at the median shift of those matches.</summary>
    private ((double X, double Y) Shift, int Matched) Settle(ReadOnlySpan<Probe> probes, (double X, double Y) shift)
    {
        int matched = Match(probes, shift);
        if (matched < FewestVotes - 1)
        {
            return (shift, matched);
        }

        var median = (X: Quantiles.Of(easts, 0.5), Y: Quantiles.Of(norths, 0.5));
        bool moved = Math.Abs(median.X - shift.X) + Math.Abs(median.Y - shift.Y) > probes[0].Error;
        return (median, moved ? Match(probes, median) : matched);
    }

    private int Match(ReadOnlySpan<Probe> probes, (double X, double Y) shift)
    {
        easts.Clear();
        norths.Clear();
        double drift = MotionArcsec * (Exposures.Count == 0 ? 0 : Math.Abs(time - Exposures[0].Time)) / MissionTime.DaysPerYear;
        for (int i = 0; i < probes.Length; i++)
        {
            double x = probes[i].X - shift.X, y = probes[i].Y - shift.Y, least = double.MaxValue;
            landmarkOf[i] = -1;
            foreach (int landmark in grid.Overlapping(PlaneBox.Around(x, y, Sigmas * probes[i].Error + drift)))
            {
                var star = stars[landmark];
                double moved = MotionArcsec * Math.Abs(time - star.Time) / MissionTime.DaysPerYear;
                double reach = Sigmas * Math.Max(star.Error, probes[i].Error) + moved;
                double squared = (x - star.X) * (x - star.X) + (y - star.Y) * (y - star.Y);
                if (squared < reach * reach && squared < least)
                {
                    (landmarkOf[i], least) = (landmark, squared);
                }
            }

            if (landmarkOf[i] >= 0)
            {
                easts.Add(probes[i].X - stars[landmarkOf[i]].X);
                norths.Add(probes[i].Y - stars[landmarkOf[i]].Y);
            }
        }

        return easts.Count;
    }

    /// <returns>The shift with the most votes round it, the votes that chance would give it, and the probes that voted.</returns>
    private ((double X, double Y) Shift, double Chance, int Voters) Vote(ReadOnlySpan<Probe> probes)
    {
        // The first exposure may be off one way, and this one the other.
        double reach = 1.5 * maxOffsetArcsec, near = Sigmas / 2 * probes[probes.Length / 2].Error + MotionArcsec;
        int voters = 0;
        votes.Clear();
        foreach (var probe in probes)
        {
            var found = votes.Count < MostVotes ? grid.Overlapping(PlaneBox.Around(probe.X, probe.Y, reach)) : [];
            voters += found.IsEmpty ? 0 : 1;
            foreach (int landmark in found)
            {
                votes.Add((probe.X - stars[landmark].X, probe.Y - stars[landmark].Y));
            }
        }

        ballot.Reset(2 * near, votes.Count);
        ((double X, double Y) Shift, int Count) best = default;
        foreach (var (index, vote) in votes.Index())
        {
            ballot.Add(index, PlaneBox.Around(vote.X, vote.Y));
        }

        foreach (var vote in votes)
        {
            int count = ballot.Overlapping(PlaneBox.Around(vote.X, vote.Y, near)).Length;
            best = count > best.Count ? (vote, count) : best;
        }

        return (best.Shift, Math.Max(0, votes.Count - best.Count) * 4 * near * near / (reach * reach), voters);
    }
}
