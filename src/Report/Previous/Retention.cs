namespace Gaia.Xm.Report;

/// <summary>How much of its earlier transits each source keeps. An earlier source with no transits does not count.</summary>
internal sealed class Retention
{
    private const int Faintest = 35, Brightest = -5;

    public Retention(IEnumerable<Trace> traces)
    {
        foreach (var trace in traces)
        {
            Survival.Add(trace);
            var (earlier, neighbours, _) = trace;
            if (earlier.Transits == 0)
            {
                continue;
            }

            EarlierSources++;
            int same = Array.FindIndex(neighbours, neighbour => neighbour.Present.SourceId == earlier.SourceId);
            if (same >= 0)
            {
                Add(earlier, neighbours[same]);
            }
            else if (neighbours.Any(neighbour => neighbour.SharedTransits == earlier.Transits))
            {
                SupersededWhole++;
            }
        }
    }

    /// <summary>Of all earlier sources, with transits or without.</summary>
    public Survival Survival { get; } = new();

    public long EarlierSources { get; }

    /// <summary>The identifier is gone, and one present source has all of its transits.</summary>
    public long SupersededWhole { get; }

    /// <summary>The percentage kept, rounded down, of each source whose identifier lives on.</summary>
    public Frequencies Percents { get; } = new(101);

    public SortedDictionary<int, Frequencies> ByMagnitude { get; } = [];

    public long Gaining { get; private set; }

    public long KeepingNone { get; private set; }

    /// <summary>Sources that keep over 90%, and under half.</summary>
    public SkyCounts Faithful { get; } = new();

    public SkyCounts Changed { get; } = new();

    private void Add(in TracedSource earlier, in Neighbour self)
    {
        long kept = self.SharedTransits, had = earlier.Transits;
        int percent = (int)(100 * kept / had);
        Percents.Add(percent);
        Gaining += kept == had && self.Present.Transits > had ? 1 : 0;
        KeepingNone += kept == 0 ? 1 : 0;
        if (10 * kept > 9 * had)
        {
            Faithful.Add(earlier.Ra, earlier.Dec);
        }
        else if (2 * kept < had)
        {
            Changed.Add(earlier.Ra, earlier.Dec);
        }

        if (earlier.Mag is >= Brightest and < Faintest)
        {
            int bin = (int)Math.Floor(earlier.Mag);
            if (!ByMagnitude.TryGetValue(bin, out var percents))
            {
                percents = ByMagnitude[bin] = new(101);
            }

            percents.Add(percent);
        }
    }
}
