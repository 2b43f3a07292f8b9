using System.Collections;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>A workspace at a glance, from its ledger alone.</summary>
/// <param name="Profile">Null until a segment has decided it.</param>
/// <param name="Detections">The distinct detections of the segments that stand.</param>
/// <param name="Segments">The older ones are read from the topics when they are asked for.</param>
public sealed record WorkspaceStatus(
    string? Profile, long Detections, IReadOnlyList<SegmentStatus> Segments, IReadOnlyList<CycleStatus> Cycles)
{
    public IReadOnlyList<FeedStatus> Feeds { get; init; } = [];

    public IReadOnlyList<SegmentRetracted> Retractions { get; init; } = [];

    /// <summary>The segments that are being ingested in parts.</summary>
    public IReadOnlyList<(string Files, int Parts, int[] Missing)> Unsealed { get; init; } = [];

    public static WorkspaceStatus Of(Ledger ledger) => new(
        ledger.Profile,
        ledger.Segments.Runs.Sum(run => run.NewDetections) - ledger.Segments.Retractions.Sum(each => each.LostDetections),
        new Listing(ledger.Segments, ledger.Segments.Count),
        [.. ledger.Cycles.Select(CycleStatus.Of)])
    {
        Feeds = [.. ledger.Feeds.All],
        Retractions = ledger.Segments.Retractions,
        Unsealed = [.. ledger.Parts.All.GroupBy(part => (part.Group, part.Content.Files, part.Parts), part => part.Part)
            .Select(some => (some.Key.Files, some.Key.Parts, Enumerable.Range(1, some.Key.Parts).Except(some).ToArray()))],
    };

    private sealed record Listing(Segments All, int Count) : IReadOnlyList<SegmentStatus>
    {
        public SegmentStatus this[int index] => SegmentStatus.Of(All[index]);

        public IEnumerator<SegmentStatus> GetEnumerator() => All.Take(Count).Select(SegmentStatus.Of).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}

public sealed record SegmentStatus(int Number, string Files, long Detections, long NewDetections, DateTimeOffset SealedAt)
{
    /// <summary>Null in format 1.</summary>
    public DateTimeOffset? ArrivedAt { get; init; }

    public static SegmentStatus Of(SegmentSealed segment) =>
        new(segment.Number, segment.Files, segment.Detections, segment.NewDetections,
            DateTimeOffset.FromUnixTimeSeconds(segment.SealedUnixSeconds))
        {
            ArrivedAt = segment.ArrivedUnixMs > 0 ? DateTimeOffset.FromUnixTimeMilliseconds(segment.ArrivedUnixMs) : null,
        };
}

/// <param name="Through">Null if the cycle takes every later segment.</param>
/// <param name="SegmentsWaiting">A retraction counts as one.</param>
/// <param name="Stage">The stage at work, if a round is open.</param>
/// <param name="Lag">For each topic that a stage reads, the records that are waiting for it.</param>
/// <param name="Tally">Of the result through <paramref name="SolvedThrough"/>.</param>
public sealed record CycleStatus(
    string Name,
    string? Catalogue,
    int From,
    int? Through,
    int SolvedThrough,
    int SegmentsWaiting,
    DateTimeOffset? SolvedAt,
    string? Stage,
    IReadOnlyDictionary<string, long> Lag,
    Tally Tally)
{
    /// <summary>As in <see cref="CycleState.LargestUnsolved"/>.</summary>
    public IReadOnlyList<UnsolvedGroup> Unsolved { get; init; } = [];

    public static CycleStatus Of(Cycle cycle)
    {
        var (opened, round) = (cycle.Opened, cycle.Round);
        int classified = round is { Stage: > 0 } ? round.State.Through : cycle.Solved.Through;
        var lag = new Dictionary<string, long>
        {
            [Topic.Detections.Name()] = cycle.SegmentsAfter(classified, cycle.LastSegment).Runs.Sum(run => run.Records),
            [Topic.Candidates.Name()] = round is { Stage: Stages.FirstLevel or Stages.Learn } ? Waiting(0) : 0,
            [Topic.Deferred.Name()] = round is { Stage: > Stages.FirstLevel and <= Stages.Levels } ? Waiting(round.Stage - 1) : 0,
        };
        return new(
            cycle.Name,
            opened.CatalogueName.Length > 0 ? opened.CatalogueName : null,
            opened.From,
            opened.Through == int.MaxValue ? null : opened.Through,
            cycle.Solved.Through,
            Math.Max(0, cycle.LastSegment - cycle.Solved.Through) + cycle.RetractionsWaiting.Count(),
            cycle.Solved.Round > 0 ? DateTimeOffset.FromUnixTimeSeconds(cycle.SolvedUnixSeconds) : null,
            round is null ? null : Stages.Names[round.Stage],
            lag,
            cycle.Solved.Tally)
        {
            Unsolved = cycle.Solved.LargestUnsolved,
        };

        long Waiting(int level) => round.State.DetectionsFor(level).Of(round.State.Round).Length;
    }
}
