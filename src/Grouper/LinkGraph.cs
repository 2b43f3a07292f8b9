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
    private const double Slack = 1e-12;

    // The nodes of the union-find are the knots, then the detections. A detection of a whole knot is that knot's node.
    private readonly PooledList<int> parent = new(), ownLinks = new();
    private readonly PooledList<KnotLinks> knotLinks = new();
    private readonly PooledList<(int Node, int Links)> sourceLinks = new();
    private readonly PooledList<(int Source, int Knot)> touches = new();
    private int knotCount;

    public KnotGrid Grid { get; } = new();

    public int NodeCount => parent.Count;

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
        parent.Reset(knotCount + detections.Length, -1);
        ownLinks.Reset(detections.Length, 0);
        knotLinks.Reset(knotCount, default);
        sourceLinks.Reset(tracks.Length, (-1, 0));
        touches.Clear();
        double first = detections[members[0]].Time, last = detections[members[^1]].Time;
        for (int source = 0; source < tracks.Length; source++)
        {
            var place = Box.At(tracks[source].MeanAt((first + last) / 2));
            double wander = tracks[source].WanderRadians((last - first) / 2) + Slack;
            LinkSource(source, sources[source], tracks[source], place, wander, (radius, RadiusOf(sources[source], first, last, radius)),
                detections, directions);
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

    public int ComponentOf(int detection) => Root(NodeOf(detection));

    /// <summary>−1 for a source with no link.</summary>
    public int ComponentOfSource(int source) => sourceLinks[source].Node < 0 ? -1 : Root(sourceLinks[source].Node);

    /// <summary>The number of match candidates of a detection.</summary>
    public int LinksOf(int detection) => ownLinks[detection] + knotLinks[Grid.KnotOf(detection)].Shared;

    public int LinksOfSource(int source) => sourceLinks[source].Links;

    public void Dispose() => Disposal.DisposeAll(Grid, parent, ownLinks, knotLinks, sourceLinks, touches);

    private double RadiusOf(in Source source, double first, double last, double radius) =>
        radius * Math.Max(1, CatalogueErrors.RadiusArcsec(source, first, last, 0) / fullRadiusArcsec);

    private void LinkSource(
        int source, in Source entry, in Track track, in Box place, double wander, (double Least, double Most) radii,
        ReadOnlySpan<Detection> detections, ReadOnlySpan<Vector3D> directions)
    {
        double radius = radii.Least;
        foreach (int index in Grid.Near(place, radii.Most + wander))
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
                    double time = detections[detection].Time, reach = radii.Most > radius ? RadiusOf(entry, time, time, radius) : radius;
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
        known = (known.Node < 0 ? node : Join(known.Node, node), known.Links + links);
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
                Join(knot, knotCount + detection);
            }
        }
    }

    private void LinkOrphans(int knot, double radius, ReadOnlySpan<Vector3D> directions)
    {
        var box = Grid.Knots[knot].Box;
        foreach (int other in Grid.Near(box, radius + Slack))
        {
            bool whole = knotLinks[other].IsWhole;
            if (whole && Root(other) == Root(knot))
            {
                continue;
            }

            for (int detection = Grid.Knots[other].First; detection >= 0; detection = Grid.Next(detection))
            {
                if (HasOrphanNear(knot, directions[detection], radius, directions))
                {
                    Join(knot, NodeOf(detection));
                    if (whole)
                    {
                        break;
                    }
                }
            }
        }
    }

    private bool HasOrphanNear(int knot, Vector3D point, double radius, ReadOnlySpan<Vector3D> directions)
    {
        if (Grid.Knots[knot].Box.NearestSquared(Box.At(point)) > radius * radius)
        {
            return false;
        }

        for (int detection = Grid.Knots[knot].First; detection >= 0; detection = Grid.Next(detection))
        {
            if (ownLinks[detection] == 0 && (directions[detection] - point).LengthSquared <= radius * radius)
            {
                return true;
            }
        }

        return false;
    }

    private int NodeOf(int detection) => Grid.KnotOf(detection) is var knot && knotLinks[knot].IsWhole ? knot : knotCount + detection;

    private int Root(int node)
    {
        while (parent[node] is var above and >= 0)
        {
            node = parent[above] < 0 ? above : parent[node] = parent[above];
        }

        return node;
    }

    private int Join(int a, int b)
    {
        (a, b) = (Root(a), Root(b));
        return a == b ? a : parent[Math.Max(a, b)] = Math.Min(a, b);
    }

    private struct KnotLinks
    {
        /// <summary>The sources that link every detection of the knot.</summary>
        public int Shared;

        public bool HasOwnLinks, HasOrphan;

        public readonly bool IsWhole => Shared > 0 || HasOrphan;
    }
}
