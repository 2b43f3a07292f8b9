using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>One group's sources, matches and lineage. Its maker reuses it for the next group.</summary>
public sealed class Resolution
{
    /// <summary>One for each cluster, in the clusters' order.</summary>
    public List<SolvedSource> Sources { get; } = [];

    /// <summary>
    /// At least one row for each candidate that does not persist, in the order of the candidates, then of the clusters.
    /// </summary>
    public List<Lineage> Lineage { get; } = [];

    /// <summary>One for each detection, in the group's order. That of a rejected detection holds only its identifier.</summary>
    public List<Match> Matches { get; } = [];
}
