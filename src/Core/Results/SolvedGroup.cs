namespace Gaia.Xm.Core;

/// <summary>One group's rows in a <see cref="Solution"/>; also the cursor that <c>foreach</c> moves over the groups.</summary>
[Experimental("GaiaXmInternal")]
public struct SolvedGroup(Solution solution)
{
    private int next;
    private GroupHeader before;

    public GroupHeader Header { get; private set; }

    public readonly ReadOnlySpan<Source> Candidates => solution.Candidates.Span.Slice(before.Candidates, Header.Candidates);

    public readonly ReadOnlySpan<SolvedSource> Sources => solution.Sources.Span.Slice(before.Sources, Header.Sources);

    public readonly ReadOnlySpan<Match> Matches => solution.Matches.Span.Slice(before.Matches, Header.Matches);

    public readonly ReadOnlySpan<Rejection> Rejected => solution.Rejected.Span.Slice(before.Rejected, Header.Rejected);

    public readonly ReadOnlySpan<Lineage> Lineage => solution.Lineage.Span.Slice(before.Lineage, Header.Lineage);

    public readonly ReadOnlySpan<Detection> MatchedDetections =>
        solution.MatchedDetections.Span.Slice(before.Matches, Header.Matches);

    public readonly ReadOnlySpan<Detection> RejectedDetections =>
        solution.RejectedDetections.Span.Slice(before.Rejected, Header.Rejected);

    public readonly SolvedGroup Current => this;

    public bool MoveNext()
    {
        before.Candidates += Header.Candidates;
        before.Sources += Header.Sources;
        before.Matches += Header.Matches;
        before.Rejected += Header.Rejected;
        before.Lineage += Header.Lineage;
        Header = next < solution.Groups.Count ? solution.Groups[next] : default;
        return next++ < solution.Groups.Count;
    }
}
