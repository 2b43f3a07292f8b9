using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>What the report says of how a result was made.</summary>
/// <param name="CatalogueName">Null where there was no catalogue.</param>
/// <param name="Columns">The user's header for each column that was mapped by hand.</param>
public sealed record RunDescription(
    string Cycle,
    string Profile,
    string? CatalogueName,
    XmSettings Settings,
    IReadOnlyDictionary<string, string> Columns,
    IReadOnlyList<string> SkippedModules)
{
    /// <summary>The keys of the settings that the user set.</summary>
    public IReadOnlySet<string> Given { get; init; } = new HashSet<string>();
}
