namespace Gaia.Xm.Classifier;

/// <summary>Torra et al. (2021), Sect. 3: periods with a very noisy attitude. They may overlap, and include their ends.</summary>
internal sealed class BadAttitude
{
    private readonly double[] starts, latestEnds;

    public BadAttitude((double Start, double End)[] periods)
    {
        (starts, latestEnds) = (new double[periods.Length], new double[periods.Length]);
        for (int i = 0; i < periods.Length; i++)
        {
            (starts[i], latestEnds[i]) = periods[i];
        }

        if (periods.Length > 1)
        {
            Array.Sort(starts, latestEnds);
        }

        for (int i = 1; i < periods.Length; i++)
        {
            latestEnds[i] = Math.Max(latestEnds[i], latestEnds[i - 1]);
        }
    }

    public bool IsEmpty => starts.Length == 0;

    public bool Covers(double time)
    {
        int place = Array.BinarySearch(starts, time);
        return place >= 0 || (~place > 0 && time <= latestEnds[~place - 1]);
    }
}
