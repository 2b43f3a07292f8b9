using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>The separations of a group's sources within a radius of each other, midway between their two epochs.</summary>
internal sealed class ClosePairs(double radiusArcsec)
{
    /// <summary>Only a heap of sources on one spot comes to this, and its pairs would be too many to count.</summary>
    private const int MostComparisons = 500;

    private (double End, double Epoch, Track Track)[] sources = [];
    private double[] starts = [];

    public Frequencies SeparationsMas { get; } = new();

    public void Add(ReadOnlySpan<SolvedSource> group)
    {
        if (group.Length < 2)
        {
            return;
        }

        Arrange(group);
        for (int a = 0; a < group.Length; a++)
        {
            for (int b = a + 1; b < group.Length && b <= a + MostComparisons && starts[b] <= sources[a].End; b++)
            {
                double time = (sources[a].Epoch + sources[b].Epoch) / 2;
                double arcsec = sources[a].Track.MeanAt(time).ArcsecTo(sources[b].Track.MeanAt(time));
                if (arcsec < radiusArcsec)
                {
                    SeparationsMas.Add((int)(arcsec * 1000));
                }
            }
        }
    }

    /// <summary>Sorts the sources by the stretch of declination that each covers between the group's epochs.</summary>
    private void Arrange(ReadOnlySpan<SolvedSource> group)
    {
        if (group.Length > sources.Length)
        {
            (sources, starts) = (new (double, double, Track)[2 * group.Length], new double[2 * group.Length]);
        }

        double earliest = double.MaxValue, latest = double.MinValue;
        foreach (ref readonly var solved in group)
        {
            (earliest, latest) = (Math.Min(earliest, solved.Source.RefEpoch), Math.Max(latest, solved.Source.RefEpoch));
        }

        for (int i = 0; i < group.Length; i++)
        {
            var track = new Track(group[i].Source);
            double reach =
                radiusArcsec / 2 + track.WanderRadians((latest - earliest) * MissionTime.DaysPerYear) * Angles.ArcsecPerRadian;
            starts[i] = group[i].Source.Dec * 3600 - reach;
            sources[i] = (starts[i] + 2 * reach, MissionTime.FromJulianYear(group[i].Source.RefEpoch), track);
        }

        Array.Sort(starts, sources, 0, group.Length);
    }
}
