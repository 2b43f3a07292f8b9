using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>
/// Torra et al. (2021), Sect. 4: the links at one radius, and the components that they make. A detection links to every
/// source within the radius at its time, or within the source's own errors if those reach further. One with no such source is an
/// orphan, and links to every detection within the radius.
/// </summary>
/// <param name="fullRadiusArcsec">Cropping narrows the reach of the errors as much as it narrows this.</param>
internal sealed class LinkGraph(Observer observer, double fullRadiusArcsec) : IDisposable
{
    /// <summary>Keeps the tests on boxes on the safe side of the rounding in the exact test: 0.2 µas.</summary>
    public const double Slack = 1e-12;

    // The nodes of the union-find are the knots, then the detections. A detection of a whole knot is that knot's node.
    private readonly DisjointSets components = new();
    private readonly PooledList<int> ownLinks = new();
    private readonly PooledList<KnotLinks> knotLinks = new();
    private readonly PooledList<(int Node, int Links)> sourceLinks = new();
    private readonly PooledList<(int Source, int Knot)> touches = new();
    private readonly PooledList<Vector3D> facing = new();
    private int knotCount;

    public KnotGrid Grid { get; } = new();

    public int NodeCount => components.NodeCount;

    /// <summary>Each source with each knot in which it has a link.</summary>
    public ReadOnlySpan<(int Source, int Knot)> Touches => touches.Span;

    /// <param name="members">The detections that take part, in time order.</param>
    public void Build(
        ReadOnlySpan<Detection> detections, ReadOnlySpan<Vector3D> directions, ReadOnlySpan<int> members,
        ReadOnlySpan<Source> sources, ReadOnlySpan<Track> tracks, double radiusArcsec)
    {
        double radius = radiusArcsec * Angles.RadiansPerArcsec;
        Grid.Build(directions, members, radius);
        knotCount = Grid.Knots.Length;
        components.Reset(knotCount + detections.Length);
        ownLinks.Reset(detections.Length, 0);
        knotLinks.Reset(knotCount, default);
        sourceLinks.Reset(tracks.Length, (-1, 0));
        touches.Clear();
        double first = detections[members[0]].Time, last = detections[members[^1]].Time;
        for (int source = 0; source < tracks.Length; source++)
        {
            LinkSource(source, sources[source], tracks[source], (first, last), radius, detections, directions);
        }

        TieKnots();
        for (int knot = 0; knot < knotCount; knot++)
        {
            if (knotLinks[knot].HasOrphan)
            {
                LinkOrphans(knot, radius, directions);
            }
        }
    }

    public int ComponentOf(int detection) => components.Root(NodeOf(detection));

    /// <summary>−1 for a source with no link.</summary>
    public int ComponentOfSource(int source) => sourceLinks[source].Node < 0 ? -1 : components.Root(sourceLinks[source].Node);

    /// <summary>The number of match candidates of a detection.</summary>
    public int LinksOf(int detection) => ownLinks[detection] + knotLinks[Grid.KnotOf(detection)].Shared;

    public int LinksOfSource(int source) => sourceLinks[source].Links;

    public void Dispose() => Disposal.DisposeAll(Grid, components, ownLinks, knotLinks, sourceLinks, touches, facing);

    private double RadiusOf(in Source source, double first, double last, double radius) =>
        radius * Math.Max(1, CatalogueErrors.RadiusArcsec(source, first, last, 0) / fullRadiusArcsec);

    private void LinkSource(
        int source, in Source entry, in Track track, (double First, double Last) times, double radius,
        ReadOnlySpan<Detection> detections, ReadOnlySpan<Vector3D> directions)
    {
        var place = SpaceBox.At(track.MeanAt((times.First + times.Last) / 2));
        double wander = track.WanderRadians((times.Last - times.First) / 2) + Slack;
        double widest = RadiusOf(entry, times.First, times.Last, radius);
        foreach (int index in Grid.Near(place, widest + wander))
        {
            ref var knot = ref Grid.Knots[index];
            int before = sourceLinks[source].Links;
            if (wander < radius && knot.Box.FurthestSquared(place) <= (radius - wander) * (radius - wander))
            {
                knotLinks[index].Shared++;
                Attach(source, index, knot.Count);
            }
            else
            {
                for (int detection = knot.First; detection >= 0; detection = Grid.Next(detection))
                {
                    double time = detections[detection].Time;
                    double reach = widest > radius ? RadiusOf(entry, time, time, radius) : radius;
                    if ((track.At(time, observer) - directions[detection]).LengthSquared <= reach * reach)
                    {
                        ownLinks[detection]++;
                        knotLinks[index].HasOwnLinks = true;
                        Attach(source, knotLinks[index].Shared > 0 ? index : knotCount + detection, 1);
                    }
                }
            }

            if (sourceLinks[source].Links > before)
            {
                touches.Add((source, index));
            }
        }
    }

    private void Attach(int source, int node, int links)
    {
        ref var known = ref sourceLinks[source];
        known = (known.Node < 0 ? node : components.Join(known.Node, node), known.Links + links);
    }

    /// <summary>A knot is whole when one source, or one of its own orphans, links all of its detections.</summary>
    private void TieKnots()
    {
        for (int knot = 0; knot < knotCount; knot++)
        {
            ref var links = ref knotLinks[knot];
            links.HasOrphan = links.Shared == 0 && !links.HasOwnLinks;
            int first = links.HasOwnLinks ? Grid.Knots[knot].First : -1;
            for (int detection = first; detection >= 0 && links.Shared == 0; detection = Grid.Next(detection))
            {
                links.HasOrphan |= ownLinks[detection] == 0;
            }

            for (int detection = first; detection >= 0 && links.IsWhole; detection = Grid.Next(detection))
            {
                components.Join(knot, knotCount + detection);
            }
        }
    }

    private void LinkOrphans(int knot, double radius, ReadOnlySpan<Vector3D> directions)
    {
        var box = Grid.Knots[knot].Box;
        foreach (int other in Grid.Near(box, radius + Slack))
        {
            bool whole = knotLinks[other].IsWhole;
            if (whole && components.Root(other) == components.Root(knot))
            {
                continue;
            }

            facing.Clear();
            int unread = Grid.Knots[knot].First;
            for (int detection = Grid.Knots[other].First; detection >= 0; detection = Grid.Next(detection))
            {
                var point = directions[detection];
                if (box.NearestSquared(SpaceBox.At(point)) <= radius * radius
                    && HasOrphanNear(point, Grid.Knots[other].Box, ref unread, radius, directions))
                {
                    components.Join(knot, NodeOf(detection));
                    if (whole)
                    {
                        break;
                    }
                }
            }
        }
    }

    /// <summary>
    /// Reads a knot's chain once for all the points of a box, and no further than it must. Only the orphans that face the box are
    /// kept, so two deep stars just out of each other's reach do not cost the product of their detections.
    /// </summary>
    private bool HasOrphanNear(Vector3D point, in SpaceBox box, ref int unread, double radius, ReadOnlySpan<Vector3D> directions)
    {
        foreach (ref readonly var orphan in facing.Span)
        {
            if ((orphan - point).LengthSquared <= radius * radius)
            {
                return true;
            }
        }

        for (; unread >= 0; unread = Grid.Next(unread))
        {
            var orphan = directions[unread];
            if (ownLinks[unread] > 0)
            {
                continue;
            }

            if ((orphan - point).LengthSquared <= radius * radius)
            {
                return true;
            }

            if (box.NearestSquared(SpaceBox.At(orphan)) <= radius * radius)
            {
                facing.Add(orphan);
            }
        }

        return false;
    }

    private int NodeOf(int detection)
    {
        int knot = Grid.KnotOf(detection);
        return knotLinks[knot].IsWhole ? knot : knotCount + detection;
    }

    private struct KnotLinks
    {
        /// <summary>The sources that link every detection of the knot.</summary>
        public int Shared;

        public bool HasOwnLinks, HasOrphan;

        public readonly bool IsWhole => Shared > 0 || HasOrphan;
    }
}
