using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>How far a match or a source can be believed. Each story is empty, or starts with a space.</summary>
internal static class DoubtStory
{
    /// <summary>An offset under this share of the radius of assignment cannot be seen in a picture.</summary>
    private const double SlightOffset = 0.02;

    public static string OfMatch(GroupRecord group, Outcome outcome, Rival? rival)
    {
        string neighbour = rival is null ? "a neighbour" : $"source {group.Sources[rival.Source].Source.SourceId}";
        string blend = outcome.Match.Blended
            ? $" It is a blend: it is better explained as its source and {neighbour} at once, and enters no fit."
            : "";
        return outcome.IsDoubtful ? $"{blend} The match is doubtful, {Doubt(group, outcome, rival)}"
            : float.IsNaN(group.Sources[outcome.Source].Quality.Reliability) ? blend
            : $"{blend} The match has a probability of {outcome.Match.Probability:0.###}.";
    }

    public static string OfSource(GroupRecord group, int source)
    {
        var seen = group.OutcomesOf(source);
        float reliability = group.Sources[source].Quality.Reliability;
        int doubtful = seen.Count(outcome => outcome.IsDoubtful), blends = seen.Count(outcome => outcome.Match.Blended);
        string?[] counts =
        [
            doubtful > 0 ? $"{Prose.Count(doubtful)} {(doubtful == 1 ? "is" : "are")} doubtful" : null,
            blends > 0 ? $"{Prose.Count(blends)} {(blends == 1 ? "is a blend" : "are blends")}" : null,
        ];
        string matches = doubtful + blends > 0 ? $" Of its matches, {Prose.List([.. counts.OfType<string>()])}." : "";
        string verdict = reliability < 0.5 ? ", so it is probably not a real object" : "";
        return float.IsNaN(reliability) ? "" : $" Its reliability is {reliability:0.###}{verdict}.{matches}";
    }

    public static string OfWeakest(GroupRecord group, Outcome weakest, Rival? rival) =>
        weakest.IsDoubtful ? $" The least sure is transit {weakest.Match.TransitId}, {Doubt(group, weakest, rival)}" : "";

    /// <summary>
    /// A match's distance was measured once its exposure had been moved. Where the position as given lies at another
    /// distance, it was moved.
    /// </summary>
    public static string OfOffsets(GroupRecord group, int[] sources)
    {
        var settings = group.Settings;
        var distances = sources.SelectMany(source => group.OutcomesOf(source)).Select(seen => (
            Given: 1000 * new Track(group.Sources[seen.Source].Source).At(seen.Detection.Time, settings.Survey.Observer)
                .ArcsecTo(seen.Detection.Direction),
            Matched: seen.Match.DistanceMas)).ToList();
        double slightMas = 1000 * SlightOffset * ErrorScale.Of(settings);
        return settings.Survey.OffsetMarginArcsec > 0 && distances.Any(mas => Math.Abs(mas.Given - mas.Matched) > slightMas)
            ? " Exposures were moved for matching, but detections are drawn as they were given: up to "
                + $"{Prose.Mas(distances.Max(mas => mas.Given))} from the track, where once moved they were within "
                + $"{Prose.Mas(distances.Max(mas => mas.Matched))}."
            : "";
    }

    private static string Doubt(GroupRecord group, Outcome outcome, Rival? rival)
    {
        string start = $"with a probability of {outcome.Match.Probability:0.###}";
        if (rival is null)
        {
            return $"{start}: no other source fits it, so it may be a false detection.";
        }

        var source = group.Sources[rival.Source].Source;
        string magnitude = double.IsFinite(source.Mag) ? $", of magnitude {source.Mag:F2}" : "";
        return $"{start}: its rival is source {source.SourceId}{magnitude}, then {Prose.Mas(1000 * rival.Arcsec)} away."
            + (rival.Fits ? "" : " That is over five errors, so it may rather be a false detection.");
    }
}
