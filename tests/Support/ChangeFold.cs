using System.Text.Json;

namespace Gaia.Xm.TestSupport;

/// <summary>
/// A follower of the output of <c>changes</c>, which knows only what the manual says of it, and checks all of that.
/// </summary>
internal sealed class ChangeFold
{
    private readonly Dictionary<string, string> rows = [];
    private string header;

    public long Last { get; private set; }

    public Dictionary<string, string[]> Retired { get; } = [];

    public static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>A row of JSON as a line of CSV.</summary>
    public static string Csv(IEnumerable<JsonProperty> cells) => string.Join(',', cells.Select(cell => cell.Value.ValueKind switch
    {
        JsonValueKind.Null => "",
        JsonValueKind.String => cell.Value.GetString(),
        _ => cell.Value.GetRawText(),
    }));

    public ChangeFold Apply(string lines)
    {
        foreach (var change in Lines(lines).Select(line => JsonElement.Parse(line)))
        {
            Assert.Equal(++Last, change.GetProperty("sequence").GetInt64());
            string id = change.GetProperty("source_id").GetString(), kind = change.GetProperty("change").GetString();
            Assert.True(rows.Remove(id, out string before) == (kind != "created"), $"Out of turn: {change}");
            Retired.Remove(id);
            if (kind == "retired")
            {
                Retired[id] = [.. change.GetProperty("successors").EnumerateArray().Select(successor => successor.GetString())];
                Assert.All(Retired[id], successor => Assert.Contains(successor, rows));
            }
            else
            {
                header = string.Join(',', change.EnumerateObject().Skip(2).Select(cell => cell.Name));
                Assert.NotEqual(before, rows[id] = Csv(change.EnumerateObject().Skip(2)));
            }
        }

        return this;
    }

    public void AssertIs(string sourcesCsv)
    {
        string[] lines = Lines(sourcesCsv);
        Assert.Equal(lines[0], header ?? lines[0]);
        Assert.Equal(lines[1..].Order(), rows.Values.Order());
    }
}
