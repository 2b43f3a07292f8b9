using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>A copy of one solved group that can be questioned at leisure.</summary>
internal sealed class GroupRecord(XmSettings settings)
{
    private readonly int[] starts = [0];

    public GroupRecord(in SolvedGroup group, XmSettings settings)
        : this(settings)
    {
        (Header, Candidates, Sources, Lineage) =
            (group.Header, group.Candidates.ToArray(), group.Sources.ToArray(), group.Lineage.ToArray());
        Outcomes = new Outcome[group.Header.Matches + group.Header.Rejected];
        starts = new int[Sources.Length + 1];
        int row = 0;
        for (int source = 0; source < Sources.Length; source++)
        {
            starts[source + 1] = starts[source] + Sources[source].MatchedTransits;
            for (; row < starts[source + 1]; row++)
            {
                Outcomes[row] = new(group.MatchedDetections[row], source, group.Matches[row]);
            }
        }

        for (int i = 0; i < group.Header.Rejected; i++)
        {
            Outcomes[row + i] = Rejected(group, i);
        }
    }

    public XmSettings Settings => settings;

    public GroupHeader Header { get; }

    public Source[] Candidates { get; init; } = [];

    public SolvedSource[] Sources { get; } = [];

    public Lineage[] Lineage { get; } = [];

    /// <summary>Source by source in time order, and then the rejected.</summary>
    public Outcome[] Outcomes { get; init; } = [];

    public static Outcome Rejected(in SolvedGroup group, int row) =>
        new(group.RejectedDetections[row] with { TransitId = group.Rejected[row].TransitId }, -1, default,
            group.Rejected[row].Reason);

    public ArraySegment<Outcome> OutcomesOf(int source) => new(Outcomes, starts[source], starts[source + 1] - starts[source]);

    /// <summary>A present source's place, or −1.</summary>
    public int IndexOf(long sourceId) => Array.FindIndex(Sources, solved => solved.Source.SourceId == sourceId);

    /// <summary>The places of the sources that superseded a catalogue source.</summary>
    public int[] HeirsOf(long sourceId) =>
        [.. Lineage.Where(row => row.OldSourceId == sourceId && row.NewSourceId != 0).Select(row => IndexOf(row.NewSourceId))];

    /// <summary>The place of the source whose detections come nearest to a direction, if the group has any.</summary>
    public int[] SourceNearest(Vector3D direction) =>
        Sources.Length == 0
            ? []
            : [Outcomes.Take(Header.Matches).MinBy(seen => seen.Detection.Direction.ArcsecTo(direction)).Source];

    public long[] ParentsOf(int source) =>
        [.. Lineage.Where(row => row.NewSourceId == Sources[source].Source.SourceId).Select(row => row.OldSourceId)];

    /// <summary>
    /// A catalogue source's distance from a cluster, measured like the resolver's: the mean from the detections if the source
    /// has a motion, else the closest approach of the track. The cluster's own fit is not always stored, so this is approximate.
    /// </summary>
    public double ArcsecBetween(Source candidate, int source)
    {
        var (theirs, ours) = (new Track(candidate), new Track(Sources[source].Source));
        var seen = OutcomesOf(source);
        if (candidate.HasMotion)
        {
            return seen.Average(
                outcome => theirs.At(outcome.Detection.Time, settings.Survey.Observer).ArcsecTo(outcome.Detection.Direction));
        }

        var from = ours.MeanAt(seen[0].Detection.Time);
        Vector3D path = ours.MeanAt(seen[^1].Detection.Time) - from, offset = theirs.MeanAt(0) - from;
        return offset.ArcsecTo(path * (path.LengthSquared > 0 ? Math.Clamp(offset.Dot(path) / path.LengthSquared, 0, 1) : 0));
    }
}
