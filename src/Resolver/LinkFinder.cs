using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>Torra et al. (2021), Sect. 6: each cluster's candidate sources.</summary>
internal sealed class LinkFinder(XmSettings settings, StepBudget budget)
{
    /// <summary>A link is charged for the memory that it holds as well.</summary>
    private const int StepsPerLink = 100;

    private readonly ResolverSettings rules = settings.Resolver;
    private readonly Observer observer = settings.Survey.Observer;
    private readonly TrackSweep tracks = new(budget);
    private readonly PooledList<Link> links = new();

    /// <summary>The links, in the order of their sources, then of their clusters.</summary>
    public Span<Link> Find(
        in DetectionGroup group, ClusterMembers members, ReadOnlySpan<Source> fits, ReadOnlySpan<Source> candidates)
    {
        links.Clear();
        tracks.Clear();
        double start = group.Detections[0].Time, end = group.Detections[^1].Time;
        foreach (ref readonly var candidate in candidates)
        {
            double slack = CatalogueErrors.RadiusArcsec(candidate, start, end, rules.CatalogueErrorMas);
            tracks.Add(CatalogueErrors.Weighed(candidate), slack);
        }

        tracks.Arrange(group);
        for (int index = 0; index < fits.Length; index++)
        {
            var cluster = new FittedCluster(group, members[index], fits[index], observer);
            foreach (int source in tracks.Near(cluster.Extent().Widened(rules.LinkRadiusArcsec)))
            {
                budget.Spend(2 * members.Sizes[index]);
                double distance = cluster.DistanceTo(candidates[source], tracks[source]);
                bool withinErrors = distance < tracks.SlackOf(source), wide = distance >= rules.LinkRadiusArcsec;
                if (wide ? withinErrors : cluster.Reaches(tracks[source]))
                {
                    budget.Spend(StepsPerLink);

                    // A missing magnitude is NaN, and differs from none.
                    bool differ = Math.Abs(candidates[source].Mag - fits[index].Mag) >= rules.MergeMagnitudes;
                    links.Add(new Link(source, index, distance, MagnitudesAgree: !differ)
                    {
                        IsNear = withinErrors || distance < rules.AssignRadiusArcsec,
                        IsWide = wide,
                    });
                }
            }
        }

        links.Span.Sort();
        return links.Span;
    }
}
