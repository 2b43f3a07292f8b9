using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>
/// Torra et al. (2021), Sect. 4: splits detections into isolated groups. The detections of all oversize components are grouped
/// afresh with the next smaller radius. In a cell, a component is closed if none of its detections is exposed to the outside,
/// and is otherwise deferred. One finder serves one thread.
/// </summary>
public sealed class GroupFinder : IDisposable
{
    private readonly MatchSettings settings;
    private readonly double[] radii;
    private readonly LinkGraph graph;
    private readonly CellEdge edge;
    private readonly Suspects suspects;
    private readonly PooledList<Vector3D> directions = new();
    private readonly PooledList<Track> tracks = new();
    private readonly PooledList<Placement> placements = new();
    private readonly PooledList<Component> components = new();
    private readonly PooledList<int> members = new(), undecided = new(), groupOfSource = new(), componentOf = new();
    private readonly PooledList<(int Size, double RadiusArcsec)> groups = new();

    public GroupFinder(XmSettings settings)
    {
        this.settings = settings.Match;
        double full = settings.Match.RadiusArcsec;
        radii = [full, .. settings.Match.CropRadiiArcsec.Where(radius => radius < full)];
        graph = new(settings.Survey.Observer, full);
        edge = new(settings.Match, settings.Survey.OffsetMarginArcsec, graph);
        suspects = new(settings.Match.SuspectRadiusArcsec);
    }

    /// <summary>
    /// Detections further apart than this bear on each other's groups only through a source, or through others.
    /// </summary>
    [Experimental("GaiaXmInternal")]
    public double RangeArcsec =>
        Math.Max(Math.Max(radii[0], settings.SuspectRadiusArcsec), radii.Length > 1 ? 2 * radii[1] : 0);

    /// <summary>Groups detections, in any order, with the sources of a catalogue, which may be empty.</summary>
    /// <exception cref="EngineException">A group is larger than <see cref="MatchSettings.MaxGroupDetections"/>.</exception>
    public Grouping Find(ReadOnlySpan<Detection> detections, ReadOnlySpan<Source> sources = default)
    {
        var (byTime, byId, grouping) = (detections.ToArray(), sources.ToArray(), new Grouping());
        Array.Sort(byTime, Detection.CompareByTime);
        Array.Sort(byId, (a, b) => a.SourceId.CompareTo(b.SourceId));
        FindWithin(byTime, byId, Boundary.WholeSky, grouping);
        return grouping.Unsolved is [var tooLarge, ..] ? throw TooLarge(tooLarge) : grouping;
    }

    public void Dispose() => Disposal.DisposeAll(
        graph, edge, suspects, directions, tracks, placements, components,
        members, undecided, groupOfSource, componentOf, groups);

    /// <param name="detections">Those of the cell, in time order.</param>
    /// <param name="sources">Every source that one of them may link to, in <c>source_id</c> order.</param>
    [Experimental("GaiaXmInternal")]
    public void FindWithin(ReadOnlySpan<Detection> detections, ReadOnlySpan<Source> sources, Boundary boundary, Grouping grouping)
    {
        grouping.Clear();
        Prepare(detections, sources);
        for (int step = 0; members.Count > 0; step++)
        {
            graph.Build(detections, directions.Span, members.Span, sources, tracks.Span, radii[step]);
            if (step == 0)
            {
                edge.Survey(detections, sources, boundary, placements.Span, grouping);
                suspects.FindNearest(graph.Grid, directions.Span);
            }

            edge.MarkNear(undecided.Span, directions.Span, radii[step], placements.Span);
            Decide(step, detections, grouping);
        }

        suspects.Place(detections, boundary, placements.Span, groups.Span);
        edge.DeferSources(sources, undecided.Span, grouping);
        grouping.Gather(detections, directions.Span, placements.Span, sources, groupOfSource.Span, groups.Span);
    }

    private void Prepare(ReadOnlySpan<Detection> detections, ReadOnlySpan<Source> sources)
    {
        Directions.Of(detections, directions.Resize(detections.Length));
        tracks.Clear();
        foreach (ref readonly var source in sources)
        {
            tracks.Add(new Track(CatalogueErrors.Weighed(source)));
        }

        groupOfSource.Reset(sources.Length, -1);
        var placed = placements.Resize(detections.Length);
        members.Clear();
        undecided.Clear();
        groups.Clear();
        edge.Clear();
        suspects.Clear();
        for (int i = 0; i < detections.Length; i++)
        {
            placed[i] = new Placement { Group = Placement.Rejected, CropSteps = detections[i].CropSteps };
            if (detections[i].Verdict == RejectReason.None)
            {
                members.Add(i);
            }
            else if (detections[i].IsSuspect)
            {
                suspects.Add(i);
            }
        }
    }

    /// <summary>
    /// Closes or defers each component that is not oversize, and leaves the detections of the rest as the members.
    /// </summary>
    private void Decide(int step, ReadOnlySpan<Detection> detections, Grouping grouping)
    {
        var found = components.Reset(graph.NodeCount, new Component { Group = -1 });
        Span<int> taking = members.Span, roots = componentOf.Resize(members.Count);
        for (int i = 0; i < taking.Length; i++)
        {
            roots[i] = graph.ComponentOf(taking[i]);
            ref var component = ref found[roots[i]];
            component.Size++;
            component.Exposed |= placements[taking[i]].Exposed;
            component.KnownOversize |= placements[taking[i]].CropSteps > step;
        }

        int remaining = 0;
        for (int i = 0; i < taking.Length; i++)
        {
            ref var component = ref found[roots[i]];
            ref var placement = ref placements[taking[i]];
            if (step < radii.Length - 1 && (component.KnownOversize || component.Size > settings.CropAbove))
            {
                placement.CropSteps = (byte)Math.Max(placement.CropSteps, step + 1);
                taking[remaining++] = taking[i];
            }
            else if (component.Size > settings.MaxGroupDetections)
            {
                if (!component.IsReported)
                {
                    ref readonly var earliest = ref detections[taking[i]];
                    grouping.Unsolved.Add(new(earliest.Ra, earliest.Dec, component.Size, Limit.GroupSize));
                }

                (placement.Group, component.IsReported) = (Placement.Rejected, true);
            }
            else if (component.Exposed)
            {
                placement.Group = Placement.Deferred;
                undecided.Add(taking[i]);
            }
            else
            {
                if (component.Group < 0)
                {
                    component.Group = groups.Count;
                    groups.Add((component.Size, radii[step]));
                }

                placement.Group = component.Group;
                placement.Links = (byte)Math.Min(graph.LinksOf(taking[i]), byte.MaxValue);
            }
        }

        members.Resize(remaining);
        for (int source = 0; source < tracks.Count; source++)
        {
            if (graph.ComponentOfSource(source) is var root and >= 0 && groupOfSource[source] < 0)
            {
                groupOfSource[source] = found[root].Group;
            }
        }
    }

    private EngineException TooLarge(UnsolvedGroup heap) => new(
        $"{heap.Detections} detections near ra {heap.Ra:F5}, dec {heap.Dec:F5} form one group even at {radii[^1]} arcsec, "
        + $"which is over the limit {heap.Setting} = {settings.MaxGroupDetections}. Check the positions, or raise the limit.");

    private struct Component
    {
        public int Size, Group;
        public bool Exposed, KnownOversize, IsReported;
    }
}
