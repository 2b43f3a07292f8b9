using System.Text;

namespace Gaia.Xm.Core.Tests;

public class SettingsPageTests
{
    private const string Introduction = """
        # Settings

        Change one with `--set KEY=VALUE`, or in a [profile file](formats.md); a list is written `4,3,2`. An unknown key, a value out of
        range, or a combination that would lose matches in silence is refused. Those that you leave may be [learnt](learning.md), and
        `summary.json` lists the values in force. Each value below is the `gaia` profile's, followed by those of the profiles that differ.

        """;

    /// <summary>GAIA_XM_WRITE_DOCS=1 rewrites the page.</summary>
    [Fact]
    public void The_page_lists_every_setting_with_its_value()
    {
        var gaia = SettingKeys.Describe(Profiles.Gaia);
        var others = new[] { "generic", "ztf", "rubin", "neowise" }.Select(
            name => (Name: name, Values: SettingKeys.Describe(Profiles.Named(name)!))).ToList();
        var page = new StringBuilder(Introduction);
        foreach (var section in SettingKeys.All.GroupBy(key => key.Name.Split('.')[0]))
        {
            page.Append(null, $"\n## {section.Key}\n\n| key | value | meaning |\n|---|---|---|\n");
            foreach (var key in section)
            {
                var differences =
                    others.Where(other => other.Values[key.Name] != gaia[key.Name]).GroupBy(other => other.Values[key.Name])
                    .Select(same => $"; {string.Join(", ", same.Select(other => other.Name))}: {same.Key}");
                page.Append(null, $"| `{key.Name}` | {gaia[key.Name]}{string.Concat(differences)} | {key.About.Meaning} |\n");
            }
        }

        string path = Repository.PathOf("docs/settings.md");
        if (Environment.GetEnvironmentVariable("GAIA_XM_WRITE_DOCS") == "1")
        {
            File.WriteAllText(path, page.ToString());
        }

        Assert.Equal(page.ToString(), File.ReadAllText(path));
    }
}
