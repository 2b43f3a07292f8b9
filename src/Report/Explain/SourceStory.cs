using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Why a source has its identifier, or lost it: the rule of Torra et al. (2021), Sect. 6, that applied.</summary>
internal sealed class SourceStory(GroupRecord group)
{
    private readonly ResolverSettings rules = group.Settings.Resolver;

    public static string Unmatched(in Source source, XmSettings settings) =>
        $"Catalogue source {source.SourceId}, at {Prose.Position((source.Ra, source.Dec))}, is unmatched: no detection that was "
        + $"kept is linked to it. A link reaches {Prose.Angle(settings.Match.RadiusArcsec)}, or less in a cropped group. "
        + "It is left out of the result’s sources unless --keep-unmatched is given.";

    public string Present(int source)
    {
        var solved = group.Sources[source];
        string why = solved.Status switch
        {
            SourceStatus.Persisting => Persists(source),
            SourceStatus.Merged =>
                $"is new, by merging: its cluster took catalogue sources {Prose.List(group.ParentsOf(source))}. Each is within "
                + $"{Prose.Angle(rules.LinkRadiusArcsec)} of it, none differs by {rules.MergeMagnitudes} mag or more, and no "
                + "other cluster needed them.",
            SourceStatus.Split =>
                $"is new, by splitting: catalogue source {group.ParentsOf(source)[0]} {Splits(group.ParentsOf(source)[0])}",
            _ => $"is new, from scratch: {WhyFromScratch(source)}",
        };
        string origin = solved.Status == SourceStatus.Persisting
            ? ""
            : $" Its identifier comes from the place of its earliest detection, transit "
                + $"{group.OutcomesOf(source)[0].Match.TransitId}.";
        return $"Source {solved.Source.SourceId} {why}{origin} {Describe(source)}";
    }

    /// <summary>For a catalogue source that does not persist.</summary>
    public string Retired(Source candidate) => $"Catalogue source {candidate.SourceId} {FateOf(candidate)}";

    private string FateOf(Source candidate) => group.HeirsOf(candidate.SourceId) switch
    {
        [] => $"was deleted: {WhyDeleted(candidate)}",
        [int heir] => $"was superseded by merging. {Present(heir)}",
        _ => $"was split: it {Splits(candidate.SourceId)}",
    };

    private static string Speed(in Source source) =>
        MotionSection.MotionOf(source) is var motion && motion < 10 ? $"{motion:0.#}" : $"{motion:N0}";

    private string Persists(int source)
    {
        var candidate = group.Candidates.First(known => known.SourceId == group.Sources[source].Source.SourceId);
        string carries = group.Sources[source].Source.Solution == SolutionKind.Catalogue
            ? "the catalogue’s solution"
            : "its cluster’s fit";
        string distance = Prose.Angle(group.ArcsecBetween(candidate, source));
        return $"persists: the catalogue source of that identifier, {distance} from its cluster, was assigned to it. "
            + $"It carries {carries}.";
    }

    private string Splits(long parent)
    {
        string[] heirs = Array.ConvertAll(
            group.HeirsOf(parent), heir => $"{group.Sources[heir].Source.SourceId} ({Transits(heir)})");
        return $"was the only candidate of {heirs.Length} clusters, each with over {rules.SplitShare * 100:0.#}% of its "
            + $"detections. They became {Prose.List(heirs)}.";
    }

    private string WhyFromScratch(int source)
    {
        if (group.Candidates.Length == 0)
        {
            return $"no catalogue source is within {Prose.Angle(group.Header.RadiusArcsec)} of its detections.";
        }

        var nearest = group.Candidates.MinBy(candidate => group.ArcsecBetween(candidate, source));
        double arcsec = group.ArcsecBetween(nearest, source);
        string start = $"the nearest catalogue source, {nearest.SourceId}, is {Prose.Angle(arcsec)} away";
        int[] takers = group.IndexOf(nearest.SourceId) is >= 0 and int own ? [own] : group.HeirsOf(nearest.SourceId);
        return arcsec >= rules.AssignRadiusArcsec || takers.Length == 0
            ? $"{start}, and an assignment needs less than {Prose.Angle(rules.AssignRadiusArcsec)}."
            : $"{start}, but went to another cluster, of {Transits(takers[0])}, which had the better claim.";
    }

    private string WhyDeleted(Source candidate)
    {
        if (group.Sources.Length == 0)
        {
            return "every detection within its reach was rejected.";
        }

        int nearest = Enumerable.Range(0, group.Sources.Length).MinBy(source => group.ArcsecBetween(candidate, source));
        var solved = group.Sources[nearest];
        double arcsec = group.ArcsecBetween(candidate, nearest), difference = Math.Abs(candidate.Mag - MeanMagnitude(nearest));
        string start = $"the nearest cluster, now source {solved.Source.SourceId}, is {Prose.Angle(arcsec)} away";
        return arcsec >= rules.LinkRadiusArcsec
            ? $"{start}, and a candidate must be within {Prose.Angle(rules.LinkRadiusArcsec)}."
            : solved.Status == SourceStatus.New ? $"{start}, and an assignment needs less than "
                + $"{Prose.Angle(rules.AssignRadiusArcsec)}."
            : difference >= rules.MergeMagnitudes ? $"{start}, but differs by {difference:F1} mag, too much to merge."
            : $"{start}, but was given to another catalogue source, which had the better claim.";
    }

    private string Transits(int source) => Prose.Count(group.Sources[source].MatchedTransits, "transit");

    private double MeanMagnitude(int source) =>
        group.OutcomesOf(source).Select(outcome => (double)outcome.Detection.Mag).Where(double.IsFinite)
            .DefaultIfEmpty(double.NaN).Average();

    private string Describe(int source)
    {
        var (solved, seen) = (group.Sources[source], group.OutcomesOf(source));
        string first = $"{MissionTime.ToJulianYear(seen[0].Detection.Time):F1}";
        string last = $"{MissionTime.ToJulianYear(seen[^1].Detection.Time):F1}";
        int doubles = seen.Count(outcome => outcome.Match.LowPriority);
        string transits = $"It has {Transits(source)}{(doubles > 0 ? $" ({doubles} of low priority)" : "")}";
        string motion = solved.Source.HasMotion ? $", and moves {Speed(solved.Source)} mas a year" : "";
        string others = group.Sources.Length > 1
            ? $" Its group has {Prose.Count(group.Outcomes.Length, "detection")}, which gave "
                + $"{Prose.Count(group.Sources.Length, "source")}."
            : "";
        return $"{transits} {(first == last ? $"in {first}" : $"from {first} to {last}")}{motion}.{others}"
            + DoubtStory.OfSource(group, source);
    }
}
