using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Engine;

/// <summary>
/// The rows of the result tables, in their order. Text identifiers are here as the numbers that stand for them.
/// </summary>
public sealed class CrossMatchResult
{
    internal CrossMatchResult(Ledger ledger, Job job)
    {
        using var whole = Exporter.Read(ledger, job);
        (Sources, Rejected, Lineage) =
            (whole.Sources.Span.ToArray(), whole.Rejected.Span.ToArray(), whole.Lineage.Span.ToArray());
        Matches = [.. Sources.SelectMany(solved => Enumerable.Repeat(solved.Source.SourceId, solved.MatchedTransits))
            .Select((sourceId, row) => new MatchedDetection(sourceId, whole.Matches[row], whole.MatchedDetections[row]))];
    }

    public IReadOnlyList<SolvedSource> Sources { get; }

    /// <summary>Source by source, and each source's in time order.</summary>
    public IReadOnlyList<MatchedDetection> Matches { get; }

    public IReadOnlyList<Rejection> Rejected { get; }

    /// <summary>What became of the catalogue's sources that do not persist.</summary>
    public IReadOnlyList<Lineage> Lineage { get; }
}

/// <summary>A row of <c>matches</c>, with its detection.</summary>
public readonly record struct MatchedDetection(long SourceId, Match Match, Detection Detection);
