using System.Text.Json.Nodes;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

/// <summary>
/// Torra et al. (2021), Sect. 7, for any result. It counts the groups as they stream by, on one thread and in bounded
/// memory; how they are cut into solutions changes nothing.
/// </summary>
internal sealed class Validation : IDisposable
{
    private readonly RejectionSection rejections = new();
    private readonly SkySection sky = new();
    private readonly GroupSection groups;
    private readonly EvolutionSection evolution = new();
    private readonly MatchSection matches;
    private readonly MotionSection motions;
    private readonly TransitSection? transits;
    private readonly ISection[] sections;

    /// <exception cref="InputException">The earlier result cannot be read.</exception>
    public Validation(XmSettings settings, string? previousFolder, string scratchFolder)
    {
        (groups, matches, motions) = (new(settings.Match), new(settings.Resolver), new(settings.Report));
        transits = previousFolder is null ? null : new(previousFolder, scratchFolder, settings.Report);
        ISection?[] wanted = [rejections, sky, groups, evolution, matches, motions, transits, new GallerySection(settings)];
        sections = [.. wanted.OfType<ISection>()];
    }

    /// <summary>The solution's detections must have been looked up.</summary>
    public void Add(Solution solution)
    {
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

    public void WriteReport(string path, RunDescription run)
    {
        var page = new Page(run);
        ISection[] shown = [.. sections.Where(section => !section.IsEmpty)];
        page.Within("header", "", () =>
        {
            page.Element("p", "Gaia.Xm", "class=\"brand\"");
            page.Element("h1", "Cross-match report");
            Health().Write(page, run);
            page.Within(
                "nav", "", () => Array.ForEach(shown, section => page.Element("a", section.Title, $"href=\"#{section.Key}\"")));
        });
        page.Within("main", "", () => Array.ForEach(shown, section => page.Within("section", $"id=\"{section.Key}\"", () =>
        {
            page.Element("h2", section.Title);
            section.Write(page);
        })));
        Colophon.Write(page, run);
        File.WriteAllText(path, page.Document($"Cross-match report: {run.Cycle}"));
    }

    /// <summary>Writes nothing without an earlier result.</summary>
    public void WriteNeighbourhood(string folder, TableFormat format) => transits?.WriteNeighbourhood(folder, format);

    public void Dispose() => transits?.Dispose();

    private Health Health() => new(rejections, groups, evolution, matches, motions);
}
