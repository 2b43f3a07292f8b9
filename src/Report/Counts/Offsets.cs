using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>The offsets of exposures, one for each cell in which an exposure was moved. Their order does not matter.</summary>
internal sealed class Offsets
{
    public const int MostNamed = 20;

    private const int MostSampled = 1500, CentiMasPerMas = 100;

    private readonly Frequencies lengthsCentiMas = new();
    private readonly SortedSet<(int Rank, double Time, ulong Band, float EastMas, float NorthMas)> sample = [];
    private long added;

    public long MovedDetections => lengthsCentiMas.Total;

    public long BadlyShiftedDetections { get; private set; }

    /// <summary>Over the moved detections, to three digits.</summary>
    public double MedianMas => (double)lengthsCentiMas.Percentile(50) / CentiMasPerMas;

    public Histogram LengthsMas => lengthsCentiMas.EvenBins(reachAtLeast: 10) with { PerUnit = CentiMasPerMas };

    /// <summary>The badly shifted exposures, each by its worst cell, and the worst first.</summary>
    public ExposureOffset[] Worst { get; private set; } = [];

    /// <summary>Of the offsets that are not bad.</summary>
    public IEnumerable<ExposureOffset> Sample =>
        sample.Select(entry => new ExposureOffset { Time = entry.Time, EastMas = entry.EastMas, NorthMas = entry.NorthMas });

    public bool IsThinned => added > MostSampled;

    public void Add(in ExposureOffset offset)
    {
        lengthsCentiMas.Add(ThreeDigits((int)(CentiMasPerMas * offset.LengthMas)), offset.Detections);
        if (offset.IsBad)
        {
            BadlyShiftedDetections += offset.Detections;
            Worst = [.. Worst.Append(offset)
                .OrderBy(each => (-each.LengthMas, each.Time, each.Band.Code, each.EastMas, each.NorthMas))
                .DistinctBy(each => (each.Time, each.Band)).Take(MostNamed)];
            return;
        }

        // Those of the lowest hash are a fair sample, and the same one in any order.
        long bits = BitConverter.DoubleToInt64Bits(offset.Time) + BitConverter.SingleToInt32Bits(offset.EastMas);
        int rank = (int)(Hashing.Mix(bits) >> 33);
        added++;
        if (sample.Count < MostSampled || rank <= sample.Max.Rank)
        {
            sample.Add((rank, offset.Time, offset.Band.Code, offset.EastMas, offset.NorthMas));
            if (sample.Count > MostSampled)
            {
                sample.Remove(sample.Max);
            }
        }
    }

    /// <summary>Rounded down, so that there are few values to count.</summary>
    private static int ThreeDigits(int value) => value < 1000 ? value : 10 * ThreeDigits(value / 10);
}
