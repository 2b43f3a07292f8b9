using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// A cycle's detections counted by survey and day. It says which days a survey is learnt from: its earliest, so many that the
/// choice changes only each time that the data grow by two fifths. A day in between changes nothing that was learnt.
/// </summary>
/// <param name="days">By survey, and then by day.</param>
internal sealed class Calendar(DayCount[] days)
{
    /// <summary>A survey of up to so many detections is learnt from all of them, since solving it afresh costs little.</summary>
    private const int Small = 1 << 16;

    /// <summary>Fewer days, however full, may hold no repeats.</summary>
    private const int FewestDays = 8;

    public DayCount[] Days => days;

    public IEnumerable<SurveyKind> Surveys => days.Select(day => day.Survey).Distinct();

    /// <summary>
    /// At least the time from the first day to the last. It is what that should be when the sample next changes, so that no day
    /// before then changes it; and where the days outrun that, it grows in steps of two fifths.
    /// </summary>
    public double BaselineYears
    {
        get
        {
            int first = days.Select(day => day.Day).DefaultIfEmpty().Min(),
                span = days.Select(day => day.Day - first).DefaultIfEmpty().Max();
            long foreseen = Surveys.Select(survey => LastDayOf(survey) is { } last and < int.MaxValue
                ? (last - first) * 3L / 2
                : 0).DefaultIfEmpty().Max();
            return days.Length == 0
                ? 0
                : Math.Ceiling(100 * Steps(foreseen + 1).First(step => step > span) / MissionTime.DaysPerYear) / 100;
        }
    }

    public Calendar With(IEnumerable<DayCount> changes)
    {
        var sums = new List<DayCount>(days.Length + 1);
        int old = 0;
        foreach (var change in changes.OrderBy(KeyOf))
        {
            while (old < days.Length && KeyOf(days[old]) <= KeyOf(change))
            {
                sums.Add(days[old++]);
            }

            if (sums.Count > 0 && KeyOf(sums[^1]) == KeyOf(change))
            {
                sums[^1] = change with { Detections = sums[^1].Detections + change.Detections };
            }
            else
            {
                sums.Add(change);
            }
        }

        sums.RemoveAll(day => day.Detections == 0);
        return new([.. sums, .. days.AsSpan(old)]);
    }

    /// <summary>The last day of a survey's sample; null if there is no such survey.</summary>
    public int? LastDayOf(SurveyKind survey)
    {
        var own = Array.FindAll(days, day => day.Survey == survey);

        // The latest day may still be arriving. If it could end the sample, each of its segments would be learnt from.
        long all = own.SkipLast(1).Sum(day => day.Detections), sum = 0;
        if (all <= Small || own.Length <= FewestDays)
        {
            return own.Length == 0 ? null : int.MaxValue;
        }

        long wanted = Steps(Small).TakeWhile(step => step <= all).Last();
        return own[Math.Max(FewestDays - 1, Array.FindIndex(own, day => (sum += day.Detections) >= wanted))].Day;
    }

    /// <summary>Does the other choose the same days?</summary>
    public bool AgreesWith(Calendar other) => BaselineYears == other.BaselineYears
        && Surveys.Union(other.Surveys).All(survey => LastDayOf(survey) == other.LastDayOf(survey));

    private static long KeyOf(DayCount day) => ((long)day.Survey << 32) + day.Day;

    private static IEnumerable<long> Steps(long first)
    {
        for (long step = first; ; step *= 2)
        {
            yield return step;
            yield return step * 10 / 7;
        }
    }
}
