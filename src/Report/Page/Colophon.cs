using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>The end of the page: how the result was made.</summary>
internal static class Colophon
{
    /// <summary>Users' names can be of any length, and the page's size has a bound.</summary>
    private const int LongestText = 300, MostColumns = 100, MostLaws = 100;

    public static void Write(Page page, RunDescription run, Findings? findings)
    {
        var settings = SettingKeys.Describe(run.Settings);
        var defaults = SettingKeys.Describe(Profiles.Named(run.Profile) ?? Profiles.Generic);
        List<string[]> facts =
        [
            ["Cycle", run.Cycle], ["Profile", run.Profile], ["Catalogue", run.CatalogueName ?? "none"],
            ["Model", settings["model"]],
        ];
        facts.Add(["Modules skipped", run.SkippedModules.Count > 0 ? string.Join(", ", run.SkippedModules) : "none"]);
        facts.AddRange(run.Columns.OrderBy(column => column.Key, StringComparer.Ordinal).Take(MostColumns)
            .Select(column => new[] { $"Column {column.Key}", column.Value }));
        var changed = settings.Where(setting => setting.Key != "model" && (defaults[setting.Key] != setting.Value
            || run.Given.Contains(setting.Key) || findings?.Learnt.ContainsKey(setting.Key) == true))
            .ToLookup(setting => findings is null || run.Given.Contains(setting.Key));
        facts.AddRange(changed[true].SelectMany(Rows));
        page.Section("run", "How it was run", () =>
        {
            page.Row(() =>
            {
                page.Table("Inputs, and settings that you set", ["Name", "Value"], facts.Select(Shortened), ofNumbers: false);
                if (changed[false].Any())
                {
                    page.Table(
                        "Settings learnt from the data", ["Key", "Value"], changed[false].SelectMany(Rows).Select(Shortened),
                        ofNumbers: false);
                }
            });
            page.Within("details", "", () =>
            {
                page.Element("summary", "Every setting");
                page.Table("Settings", ["Key", "Value"], settings.SelectMany(Rows).Select(Shortened), ofNumbers: false);
            });
        });
        page.Within("footer", "", () => page.Paragraph(
            "The analyses, and the figures marked EDR3, are those of Torra et al. (2021), “Gaia Early Data Release 3: "
            + "Building the Gaia DR3 source list – Cross-match of Gaia observations”. "
            + "The numbers behind this page are in summary.json, under “validation”."));

        // Each law of a list has a row of its own.
        static IEnumerable<string[]> Rows(KeyValuePair<string, string> setting) =>
            setting.Value.Contains("from=", StringComparison.Ordinal)
                ? setting.Value.Split(',').Take(MostLaws).Select((law, index) => new[] { index == 0 ? setting.Key : "", law })
                : [[setting.Key, setting.Value]];

        static string[] Shortened(string[] cells) =>
            Array.ConvertAll(cells, text => text.Length > LongestText ? text[..LongestText] + "…" : text);
    }
}
