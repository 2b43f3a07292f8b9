namespace Gaia.Xm.Core;

/// <summary>
/// Sorts a group's detections into scans: the sets of quasi-simultaneous detections, of which a star has at most one
/// (Torra et al. 2021, Sect. 5). A scan is timed from its first detection, so a fast cadence never chains into one scan.
/// </summary>
internal sealed class Scans(SurveySettings survey)
{
    private readonly double lengthDays = survey.ScanSeconds / MissionTime.SecondsPerDay;
    private int[] order = [], starts = [0];
    private ulong[] bands = [];

    public int Count { get; private set; }

    /// <summary>The indices of a scan's detections.</summary>
    public ReadOnlySpan<int> this[int scan] => order.AsSpan(starts[scan], starts[scan + 1] - starts[scan]);

    /// <summary>How many detections the earlier scans hold.</summary>
    public int StartOf(int scan) => starts[scan];

    /// <param name="detections">In order of time.</param>
    public void Load(ReadOnlySpan<Detection> detections)
    {
        if (order.Length < detections.Length)
        {
            int size = Math.Max(detections.Length, 2 * order.Length);
            (order, starts, bands) = (new int[size], new int[size + 1], new ulong[size]);
        }

        Count = 0;
        for (int start = 0, end = 0; start < detections.Length; start = end)
        {
            double opened = detections[start].Time;
            do
            {
                order[end] = end;
                end++;
            }
            while (end < detections.Length && detections[end].Time - opened <= lengthDays);

            if (survey.ScanPerBand && end - start > 1)
            {
                SplitByBand(detections, start, end);
            }

            starts[++Count] = end;
        }
    }

    private void SplitByBand(ReadOnlySpan<Detection> detections, int start, int end)
    {
        bool mixed = false;
        for (int i = start; i < end; i++)
        {
            bands[i] = detections[i].Band.Code;
            mixed |= bands[i] != bands[start];
        }

        if (!mixed)
        {
            return;
        }

        bands.AsSpan(start..end).Sort(order.AsSpan(start..end));
        for (int i = start + 1; i < end; i++)
        {
            if (bands[i] != bands[i - 1])
            {
                starts[++Count] = i;
            }
        }
    }
}
