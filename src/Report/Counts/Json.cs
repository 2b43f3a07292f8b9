using System.Text.Json.Nodes;

namespace Gaia.Xm.Report;

/// <summary>Counts as the nodes of <c>summary.json</c>.</summary>
internal static class Json
{
    public static JsonObject Object(IEnumerable<(string Key, long Count)> counts) =>
        new(counts.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Count)));

    public static JsonArray Array(IEnumerable<JsonNode?> items) => new([.. items]);

    /// <summary>Null for a value that is not known, since JSON has no NaN.</summary>
    public static JsonNode? Number(double value, int decimals) => double.IsFinite(value) ? Math.Round(value, decimals) : null;

    public static JsonNode? Share(long part, long whole) => Number((double)part / whole, 6);
}
