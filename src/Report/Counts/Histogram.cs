using System.Text.Json.Nodes;

namespace Gaia.Xm.Report;

/// <summary>Counts in bins, each from its start up to the next one's. The last has no end.</summary>
internal sealed record Histogram(int[] Starts, long[] Counts)
{
    /// <summary>Each bin's start, with its count.</summary>
    public JsonObject Summary() => Json.Object(Starts.Select((start, bin) => ($"{start}", Counts[bin])));
}
