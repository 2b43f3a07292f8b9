using System.Text.RegularExpressions;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>Gives the names of those that have one, by identifier.</summary>
public delegate Dictionary<long, string> Naming(Source[] sources, Detection[] detections);

/// <summary>Why a source has its identifier, or what became of a transit: in words, and as a picture of its group.</summary>
public sealed partial class Explanation
{
    /// <summary>A group of more sources is not drawn whole, as its subject would be a speck.</summary>
    private const int MostSourcesDrawnWhole = 40;

    private const double NeighbourhoodArcsec = 6, RivalryArcsec = 1;

    private readonly GroupRecord group;
    private readonly Scene scene;
    private string heading;

    private Explanation(string heading, string words, GroupRecord group, Subject subject, double? marginArcsec = null)
    {
        (this.heading, Words) = (heading, words + DoubtStory.OfOffsets(group, subject.Sources));
        marginArcsec ??= ErrorScale.Of(group.Settings) * (subject is { Rival: not null, Transit: not null } ? RivalryArcsec
            : group.Sources.Length > MostSourcesDrawnWhole ? NeighbourhoodArcsec
            : double.PositiveInfinity);
        (this.group, scene) = (group, new(group, subject, marginArcsec.Value));
    }

    public string Words { get; private set; }

    /// <summary>A whole SVG file: the panels side by side, with the words below.</summary>
    public string Svg => PanelSheet.Draw(heading, Panels(), Words);

    /// <param name="sourceId">A source of the group, or one of its catalogue sources that was superseded or deleted.</param>
    /// <param name="marginArcsec">How far beyond the source to draw; by default, the whole group unless it is large.</param>
    public static Explanation OfSource(SolvedGroup group, long sourceId, XmSettings settings, double? marginArcsec = null)
    {
        var record = new GroupRecord(group, settings);
        if (record.IndexOf(sourceId) is >= 0 and int source)
        {
            var weakest = record.OutcomesOf(source).MinBy(seen => seen.Match.ProbabilityPerMille);
            var rival = weakest.IsDoubtful ? Rival.Find(record, weakest) : null;
            string words = new SourceStory(record).Present(source) + DoubtStory.OfWeakest(record, weakest, rival);
            return new($"Source {sourceId}", words, record, new([source], Rival: rival), marginArcsec);
        }

        var candidate = record.Candidates.First(known => known.SourceId == sourceId);
        int[] heirs = record.HeirsOf(sourceId);
        var subject = new Subject(
            heirs.Length > 0 ? heirs : record.SourceNearest(Vector3D.FromRaDec(candidate.Ra, candidate.Dec)), candidate);
        return new($"Catalogue source {sourceId}", new SourceStory(record).Retired(candidate), record, subject, marginArcsec);
    }

    /// <summary>
    /// A transit that was rejected before grouping is shown alone, since the rest of its batch has nothing to do with it.
    /// </summary>
    public static Explanation OfTransit(SolvedGroup group, long transitId, XmSettings settings)
    {
        int row = Array.FindIndex(group.Rejected.ToArray(), rejection => rejection.TransitId == transitId);
        GroupRecord record = group.Header.IsGroup
            ? new(group, settings)
            : new(settings) { Outcomes = [GroupRecord.Rejected(group, row)] };
        var outcome = record.Outcomes.First(seen => seen.Detection.TransitId == transitId);
        var subject = new Subject(
            outcome.IsRejected ? record.SourceNearest(outcome.Detection.Direction) : [outcome.Source], Transit: outcome,
            Rival: Rival.Find(record, outcome));
        return new($"Transit {transitId}", TransitStory.Tell(record, outcome, subject.Rival), record, subject);
    }

    /// <summary>For a catalogue source that is in no group.</summary>
    public static Explanation OfUnmatched(in Source source, XmSettings settings) =>
        new(
            $"Catalogue source {source.SourceId}",
            SourceStory.Unmatched(source, settings),
            new(settings) { Candidates = [source] },
            new([], source));

    /// <summary>Calls sources and transits by their names. The first mention keeps the integer, as the labels show it.</summary>
    public void UseNames(Naming naming)
    {
        var names = naming(group.Candidates, [.. group.Outcomes.Select(seen => seen.Detection)]);
        var mentioned = new HashSet<string>();
        heading = Hashes().Replace(heading, id => TextEncoding.Excerpt(NameOf(id.Value) ?? id.Value));
        Words = Hashes().Replace(Words, id => NameOf(id.Value) is not { } name ? id.Value
            : mentioned.Add(id.Value) ? $"{name} ({id.Value})"
            : name);

        string? NameOf(string digits) => long.TryParse(digits, out long id) && names.TryGetValue(id, out string? name)
            ? string.Concat(name.Select(letter => char.IsControl(letter) || letter >= '\uFFFE' ? ' ' : letter))
            : null;
    }

    internal List<(string Caption, Svg Drawing)> Panels()
    {
        if (scene.IsEmpty)
        {
            return [];
        }

        string where = $"{heading}, round {Prose.Position(scene.Centre)}";
        string part = scene.LeftOut > 0
            ? $" ({Prose.Count(scene.Outcomes.Length)} of {Prose.Count(scene.Outcomes.Length + scene.LeftOut)} detections)"
            : "";
        List<(string, Svg)> panels = [($"Before{part}", SkyPanel.Before(scene, $"{where}: detections and catalogue sources"))];
        if (scene.Outcomes.Length > 0)
        {
            panels.Add(("After", SkyPanel.After(scene, $"{where}: clusters and tracks")));
        }

        if (LightCurvePanel.Draw(scene, $"{heading}: magnitude over time") is { } curve)
        {
            string whose = scene.Subject.Sources.Length == 1 ? $" of {Marks.Ending(scene.Sources[0].Source.SourceId)}" : "";
            panels.Add(($"Light curve{whose}", curve));
        }

        return panels;
    }

    [GeneratedRegex(@"\b[0-9]{19}\b")]
    private static partial Regex Hashes();
}
