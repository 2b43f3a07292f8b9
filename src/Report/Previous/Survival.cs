using System.Text.Json.Nodes;

namespace Gaia.Xm.Report;

/// <summary>Torra et al. (2021), Table 3: the earlier release's sources whose identifiers persist, by magnitude.</summary>
internal sealed class Survival
{
    private static readonly int[] Limits = [5, 8, 11, 14, 17];

    private static readonly string[] Edr3 = ["59.0%", "94.8%", "90.2%", "97.9%", "98.3%", "97.4%", "97.5%"];

    /// <summary>The ranges, which unlike those of the paper's other tables do not accumulate; and last, all sources.</summary>
    private readonly (long Sources, long Persisting)[] rows = new (long, long)[Limits.Length + 2];

    /// <summary>A source with no magnitude counts in the last row alone.</summary>
    public void Add(in Trace trace)
    {
        float mag = trace.Earlier.Mag;
        Count(rows.Length - 1, trace.Persists);
        if (!float.IsNaN(mag))
        {
            Count(Limits.Count(limit => mag >= limit), trace.Persists);
        }
    }

    public JsonArray Summary() => Json.Array(rows.Select((counts, row) => new JsonObject
    {
        ["magnitude_from"] = Range(row).From,
        ["brighter_than"] = Range(row).To,
        ["sources"] = counts.Sources,
        ["persisting"] = counts.Persisting,
    }));

    public void Write(Page page)
    {
        page.Compared(
            "What became of the earlier sources", ["Magnitude", "Sources", "Persisting", "Share"],
            rows.Index().Where(row => row.Item.Sources > 0).Select(row => new[]
            {
                Name(row.Index), Prose.Count(row.Item.Sources), Prose.Count(row.Item.Persisting),
                Prose.Percent(row.Item.Persisting, row.Item.Sources), Edr3[row.Index],
            }));

        string Name(int row) => Range(row) switch
        {
            (null, null) => "All",
            (null, var to) => $"{page.Magnitude} < {to}",
            (var from, null) => $"{from} ≤ {page.Magnitude}",
            var (from, to) => $"{from} ≤ {page.Magnitude} < {to}",
        };
    }

    private static (int? From, int? To) Range(int row) =>
        (row > 0 && row <= Limits.Length ? Limits[row - 1] : null, row < Limits.Length ? Limits[row] : null);

    private void Count(int row, bool persists) => rows[row] = (rows[row].Sources + 1, rows[row].Persisting + (persists ? 1 : 0));
}
