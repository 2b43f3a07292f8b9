using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>
/// Torra et al. (2021), Sect. 6: gives each cluster of a group a source, keeping as many of the catalogue's identifiers as
/// the rules allow. It reuses its buffers, so each thread needs its own.
/// </summary>
public sealed class GroupResolver
{
    private readonly Resolution resolution = new();
    private readonly ClusterMembers members = new();
    private readonly XmSettings settings;
    private readonly short generation;
    private readonly StepBudget budget;
    private readonly LinkFinder finder;
    private readonly LinkRules rules;
    private readonly NewIdentifiers identifiers;
    private readonly MatchMeasurer measurer;

    /// <param name="generation">One more than the greatest <see cref="SourceIds.GenerationOf"/> in the catalogue.</param>
    public GroupResolver(XmSettings settings, int generation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(generation);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(generation, SourceIds.MaxGeneration);
        (this.settings, this.generation) = (settings, (short)generation);
        budget = new(settings.Resolver.MaxSteps);
        finder = new(settings, budget);
        rules = new(settings.Resolver, budget);
        identifiers = new(generation);
        measurer = new(settings, budget);
    }

    /// <summary>The result holds until the next call.</summary>
    /// <param name="candidates">The catalogue sources linked to the group, in the order of their identifiers.</param>
    /// <exception cref="EngineException">The group needs more than <see cref="ResolverSettings.MaxSteps"/>.</exception>
    public Resolution Resolve(in DetectionGroup group, Clustering clustering, ReadOnlySpan<Source> candidates)
    {
        budget.Start(group.Detections[0]);
        members.Gather(clustering);
        var fits = CollectionsMarshal.AsSpan(clustering.Fits);
        CollectionsMarshal.SetCount(resolution.Sources, fits.Length);
        var sources = CollectionsMarshal.AsSpan(resolution.Sources);
        for (int cluster = 0; cluster < fits.Length; cluster++)
        {
            sources[cluster] = new()
            {
                Source = fits[cluster] with { Solution = SolutionKind.Cluster, Generation = generation },
                MatchedTransits = members.Sizes[cluster],
                Status = SourceStatus.New,
                Quality = cluster < clustering.Qualities.Count ? clustering.Qualities[cluster] : FitQuality.Unknown,
            };
        }

        resolution.Lineage.Clear();
        if (fits.Length == 1 && candidates.Length == 1 && IsPlainAssignment(group, fits[0], candidates[0]))
        {
            Persist(ref sources[0], candidates[0]);
        }
        else
        {
            GiveNewIdentifiers(group, candidates);
            if (!candidates.IsEmpty)
            {
                var links = finder.Find(group, members, fits, candidates);
                rules.Solve(links, members.Sizes, candidates.Length);
                Apply(links, candidates);
            }
        }

        measurer.Measure(group, clustering, members, resolution);
        return resolution;
    }

    /// <summary>
    /// A catalogue's own solution with a motion is better than a fit to detections; an earlier cycle's fit is not.
    /// </summary>
    private void Persist(ref SolvedSource solved, in Source candidate)
    {
        if (candidate.HasMotion && candidate.Solution == SolutionKind.Catalogue)
        {
            double mag = double.IsNaN(candidate.Mag) ? solved.Source.Mag : candidate.Mag;
            solved.Source = candidate with { Generation = generation, Mag = mag };
            solved.Quality.Correlations = Correlations.Unknown;
        }

        (solved.Source.SourceId, solved.Status) = (candidate.SourceId, SourceStatus.Persisting);
    }

    /// <summary>Most groups are one star and its one source, which need no search.</summary>
    private bool IsPlainAssignment(in DetectionGroup group, in Source fit, in Source candidate)
    {
        var cluster = new FittedCluster(group, members[0], fit, settings.Survey.Observer);
        var track = new Track(CatalogueErrors.Weighed(candidate));
        return cluster.BoundOnDistanceTo(candidate, track) < settings.Resolver.AssignRadiusArcsec && cluster.Reaches(track);
    }

    /// <summary>Even a cluster that will persist takes its turn, so that no identifier hangs on a neighbour's fate.</summary>
    private void GiveNewIdentifiers(in DetectionGroup group, ReadOnlySpan<Source> candidates)
    {
        identifiers.Start(candidates);
        var sources = CollectionsMarshal.AsSpan(resolution.Sources);
        for (int cluster = 0; cluster < sources.Length; cluster++)
        {
            sources[cluster].Source.SourceId = identifiers.Next(group.Detections[members[cluster][0]]);
        }
    }

    private void Apply(ReadOnlySpan<Link> links, ReadOnlySpan<Source> candidates)
    {
        for (int source = 0, i = 0; source < candidates.Length; source++)
        {
            long id = candidates[source].SourceId;
            bool deleted = true;
            for (; i < links.Length && links[i].Source == source; i++)
            {
                ref var solved = ref CollectionsMarshal.AsSpan(resolution.Sources)[links[i].Cluster];
                var outcome = links[i].Outcome;
                deleted &= outcome == LinkOutcome.Broken;
                if (outcome == LinkOutcome.Assigned)
                {
                    Persist(ref solved, candidates[source]);
                }
                else if (outcome != LinkOutcome.Broken)
                {
                    (solved.Status, var fate) = outcome == LinkOutcome.Merged
                        ? (SourceStatus.Merged, Fate.Merged)
                        : (SourceStatus.Split, Fate.Split);
                    resolution.Lineage.Add(new() { OldSourceId = id, NewSourceId = solved.Source.SourceId, Fate = fate });
                }
            }

            if (deleted)
            {
                resolution.Lineage.Add(new() { OldSourceId = id, Fate = Fate.Deleted });
            }
        }
    }
}
