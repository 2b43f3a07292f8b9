using System.Text.Json.Nodes;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>
/// Torra et al. (2021), Sect. 7, for any result. It counts the groups as they stream by, on one thread and in bounded
/// memory; how they are cut into solutions changes nothing.
/// </summary>
public sealed class Validation : IDisposable
{
    private readonly RejectionSection rejections = new();
    private readonly SkySection sky = new();
    private readonly GroupSection groups;
    private readonly EvolutionSection evolution = new();
    private readonly MatchSection matches;
    private readonly MotionSection motions;
    private readonly TransitSection? transits;
    private readonly LearningSection? learning;
    private readonly Findings? findings;
    private readonly ISection[] sections;

    /// <param name="findings">Null for a result of format 1, which learnt nothing and has no probabilities.</param>
    /// <exception cref="InputException">The earlier result cannot be read.</exception>
    public Validation(XmSettings settings, string? previousFolder, string scratchFolder, Findings? findings = null)
    {
        this.findings = findings;
        (groups, matches, motions) = (new(settings.Match), new(settings, findings), new(settings.Report));
        transits = previousFolder is null
            ? null
            : new(previousFolder, scratchFolder, settings.Report, withSurvival: findings is not null);
        learning = findings is null ? null : new(findings, settings);
        ISection?[] wanted =
        [
            rejections, sky, groups, evolution, matches, motions, transits, new GallerySection(settings), learning,
            findings is null ? null : new DoubtSection(settings),
        ];
        sections = [.. wanted.OfType<ISection>()];
    }

    /// <summary>The solution's detections must have been looked up.</summary>
    public void Add(Solution solution)
    {
        foreach (ref readonly var offset in solution.Offsets.Span)
        {
            learning?.Offsets.Add(offset);
        }

        foreach (var group in solution)
        {
            foreach (var section in sections)
            {
                section.Add(group);
            }
        }
    }

    /// <summary>Catalogue sources that are in no group, in any order.</summary>
    public void AddUnmatched(ReadOnlySpan<Source> sources) => evolution.AddUnmatched(sources);

    /// <summary>The numbers behind the page.</summary>
    public JsonObject Summary()
    {
        var summary = new JsonObject { ["health"] = Health().Summary() };
        foreach (var section in sections)
        {
            summary[section.Key] = section.Summary();
        }

        return summary;
    }

    /// <summary>Once all is added.</summary>
    public void UseNames(Naming naming) => sections.OfType<GallerySection>().Single().UseNames(naming);

    public void WriteReport(string path, RunDescription run)
    {
        var page = new Page(isGaia: run.Profile == "gaia");

        // The summary's keys keep their order for scripts. On the page, what was learnt leads, and the gallery closes.
        ISection[] shown = [.. sections.Where(section => !section.IsEmpty)
            .OrderBy(section => section switch { LearningSection => 0, GallerySection => 2, _ => 1 })];
        page.Header("Cross-match report", () =>
        {
            Health().Write(page, run);
            page.Within(
                "nav", "", () => Array.ForEach(shown, section => page.Element("a", section.Title, $"href=\"#{section.Key}\"")));
        });
        page.Within("main", "", () =>
            Array.ForEach(shown, section => page.Section(section.Key, section.Title, () => section.Write(page))));
        Colophon.Write(page, run, findings);
        File.WriteAllText(path, page.Document($"Cross-match report: {run.Cycle}"));
    }

    /// <summary>Writes nothing without an earlier result.</summary>
    public void WriteNeighbourhood(string folder, TableFormat format) => transits?.WriteNeighbourhood(folder, format);

    public void Dispose() => transits?.Dispose();

    private Health Health() => new(rejections, groups, evolution, matches, motions, learning?.Offsets);
}
