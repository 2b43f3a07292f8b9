using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Two visits of a very fast star are likelier as two sources, so merging pair by pair never starts. This looks one merge
/// further, for three clusters in a line that gain as one source.
/// </summary>
internal sealed class MoverSearch(Partition partition, Evidence evidence)
{
    /// <summary>Only so many of the nearest clusters are tried as the second of the three.</summary>
    private const int Seconds = 4;

    /// <summary>A third cluster is weighed if it lies on the line of two within this share of its distance from them.</summary>
    private const double Straightness = 0.3;

    private MagnitudeSums[] magnitudes = [];

    /// <param name="near">Clusters that share no scan with the first, nearest first.</param>
    /// <returns>The two of them that gain most with it, if any do.</returns>
    public (int Second, int Third)? Find(int first, ReadOnlySpan<int> near)
    {
        (int, int)? best = null;
        double bestGain = 0;
        int tried = 0;
        foreach (int second in near)
        {
            if (!partition.IsMinor(second) || ++tried > Seconds)
            {
                continue;
            }

            partition.Work.Spend(Work.Fit + Work.Look * near.Length);
            var pair = partition[first].Totals;
            pair.Add(partition[second].Totals);
            var line = new Posterior(pair.Sums, evidence.Priors).Solve(MotionPriors.Fast, Freedom.Motion);
            foreach (int third in near)
            {
                if (third != second && IsOnLine(third, line, pair.Sums.MeanYears) && !partition.ShareScan(second, third)
                    && Gain(pair, first, second, third) is var gain && gain > bestGain)
                {
                    (best, bestGain) = ((second, third), gain);
                }
            }
        }

        return best;
    }

    private bool IsOnLine(int cluster, in PlaneTrack line, double originYears)
    {
        ref readonly var sums = ref partition[cluster].Totals.Sums;
        var (x, y) = sums.Centre;
        var (lineX, lineY) = line.At(sums.MeanYears);
        var (originX, originY) = line.At(originYears);
        return Squared(x - lineX, y - lineY) < Straightness * Straightness * Squared(x - originX, y - originY);
    }

    private double Gain(Totals pair, int first, int second, int third)
    {
        int bands = partition.Field.BandCount;
        var ofPair = Arrays.Reserve(ref magnitudes, bands);
        for (int band = 0; band < bands; band++)
        {
            ofPair[band] = partition.MagnitudesOf(first)[band] + partition.MagnitudesOf(second)[band];
        }

        pair.Add(partition[third].Totals);
        return evidence.OfPositions(pair) + evidence.Magnitudes.Of(ofPair, partition.MagnitudesOf(third))
            - evidence.Of(first) - evidence.Of(second) - evidence.Of(third);
    }
}
