namespace Gaia.Xm.Core;

/// <summary>
/// Sorts detections into scans: the sets of quasi-simultaneous detections of one survey, of which a star has at most one
/// (Torra et al. 2021, Sect. 5). A scan is timed from its first detection, so a fast cadence never chains into one scan.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class Scans(XmSettings settings)
{
    private int[] order = [], starts = [0];
    private ulong[] keys = [];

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
            (order, starts, keys) = (new int[size], new int[size + 1], new ulong[size]);
        }

        Count = 0;
        if (settings.BySurvey is null)
        {
            for (int i = 0; i < detections.Length; i++)
            {
                order[i] = i;
            }

            Cut(detections, 0, detections.Length, settings.Survey);
            return;
        }

        for (int start = 0, survey = 0; start < detections.Length; survey++)
        {
            var kind = (SurveyKind)survey;
            int end = start;
            for (int i = 0; i < detections.Length; i++)
            {
                if (detections[i].Survey == kind)
                {
                    order[end++] = i;
                }
            }

            Cut(detections, start, end, settings.For(kind).Survey);
            start = end;
        }
    }

    private void Cut(ReadOnlySpan<Detection> detections, int first, int limit, SurveySettings survey)
    {
        double lengthDays = survey.ScanSeconds / MissionTime.SecondsPerDay;
        for (int start = first, end = first; start < limit; start = end)
        {
            double opened = detections[order[start]].Time;
            do
            {
                end++;
            }
            while (end < limit && detections[order[end]].Time - opened <= lengthDays);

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
            keys[i] = detections[order[i]].Band.Code;
            mixed |= keys[i] != keys[start];
        }

        if (!mixed)
        {
            return;
        }

        keys.AsSpan(start..end).Sort(order.AsSpan(start..end));
        for (int i = start + 1; i < end; i++)
        {
            if (keys[i] != keys[i - 1])
            {
                starts[++Count] = i;
            }
        }
    }
}
