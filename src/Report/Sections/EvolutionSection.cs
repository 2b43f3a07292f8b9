using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Sect. 7.1: what became of the catalogue's sources, and where the result's came from.</summary>
internal sealed class EvolutionSection : ISection
{
    public static readonly string[] Origins = ["Persisting", "From scratch", "By merging", "By splitting"];

    private const int Persists = 0, Merged = 1, Split = 2, WithoutMatches = 3;

    private static readonly int[] Limits = [8, 11, 14, 17];

    private readonly MagnitudeTable fates = new(Limits, ["persisting", "merged", "split", "without_matches"]);
    private readonly MagnitudeTable origins = new(Limits, ResultWords.Statuses);
    private long scratchWithOneTransit;

    public string Key => "source_evolution";

    public string Title => "Source evolution";

    public bool IsEmpty => CatalogueSources + Sources == 0;

    public long CatalogueSources => fates.Total;

    public long Persisting => fates[Persists];

    public long Unmatched { get; private set; }

    public long Sources => origins.Total;

    public void Add(in SolvedGroup group)
    {
        // Lineage comes in the order of the candidates, and one that persists has none.
        var lineage = group.Lineage;
        foreach (ref readonly var candidate in group.Candidates)
        {
            int kind = Persists;
            for (; !lineage.IsEmpty && lineage[0].OldSourceId == candidate.SourceId; lineage = lineage[1..])
            {
                kind = lineage[0].Fate switch { Fate.Merged => Merged, Fate.Split => Split, _ => WithoutMatches };
                Unmatched += lineage[0].Fate == Fate.Unmatched ? 1 : 0;
            }

            fates.Add(candidate.Mag, kind);
        }

        foreach (ref readonly var solved in group.Sources)
        {
            origins.Add(solved.Source.Mag, (int)solved.Status);
            scratchWithOneTransit += solved is { Status: SourceStatus.New, MatchedTransits: 1 } ? 1 : 0;
        }
    }

    public void AddUnmatched(ReadOnlySpan<Source> sources)
    {
        Unmatched += sources.Length;
        foreach (ref readonly var source in sources)
        {
            fates.Add(source.Mag, WithoutMatches);
        }
    }

    public JsonObject Summary() => new()
    {
        ["catalogue_sources"] = CatalogueSources,
        ["deleted"] = fates[WithoutMatches] - Unmatched,
        ["unmatched"] = Unmatched,
        ["fate_by_magnitude"] = fates.Summary(),
        ["sources"] = Sources,
        ["new_with_one_transit"] = scratchWithOneTransit,
        ["origin_by_magnitude"] = origins.Summary(),
    };

    public void Write(Page page)
    {
        long scratch = origins[(int)SourceStatus.New];
        string catalogue = CatalogueSources == 0 ? "With no catalogue, every source is new."
            : fates[WithoutMatches] == 0 ? "No catalogue source ended without matches."
            : $"Of {Prose.Count(CatalogueSources, "catalogue source")}, "
                + $"{Prose.Count(fates[WithoutMatches])} ended without matches: "
                + $"{Prose.Count(Unmatched)} with no detection in reach, and {Prose.Count(fates[WithoutMatches] - Unmatched)} "
                + "deleted in the assignment.";
        page.Paragraph(scratch == 0
            ? catalogue
            : $"{catalogue} Of the sources made from scratch, {Prose.Percent(scratchWithOneTransit, scratch)} have a single "
                + $"transit{page.Edr3("91%")}.");
        page.Row(() =>
        {
            if (CatalogueSources > 0)
            {
                fates.Write(
                    page,
                    "What became of the catalogue",
                    ["Persisting", "Merged", "Split", "Without matches"],
                    [88.7, 3.6, 0.4, 7.3]);
            }

            if (Sources > 0)
            {
                origins.Write(page, "Where the result’s sources came from", Origins, [89.6, 7.6, 1.8, 1.0]);
            }
        });
    }
}
