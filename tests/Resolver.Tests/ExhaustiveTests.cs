namespace Gaia.Xm.Resolver.Tests;

/// <summary>Tries every way to break a small tangle's links, judges each by the rules as written, and keeps the best.</summary>
public class ExhaustiveTests
{
    [Fact]
    public void The_resolver_finds_the_best_resolution_of_small_tangles()
    {
        var rules = new LinkRules(new(), new(double.MaxValue));
        var outcomes = new HashSet<LinkOutcome>();
        for (int seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            int[] sizes = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => random.Next(4) == 0 ? 1 : random.Next(10, 30))];
            int sources = random.Next(1, 8);
            double density = 0.2 + 0.5 * random.NextDouble();

            // Sixteenths of an arcsecond add up exactly, and often tie.
            Link[] links = [.. (
                from source in Enumerable.Range(0, sources)
                from cluster in Enumerable.Range(0, sizes.Length)
                where random.NextDouble() < density
                let arcsec = random.Next(24) / 16.0
                select new Link(source, cluster, arcsec, random.Next(5) > 0) { IsNear = arcsec < 1 }).Take(11)];
            var judge = new Judge([.. links], sizes);
            rules.Solve(links, sizes, sources);

            var best = Enumerable.Range(0, 1 << links.Length).Select(judge.Score).Min();
            int kept = links.Select((link, i) => link.Outcome is LinkOutcome.Assigned or LinkOutcome.Merged ? 1 << i : 0).Sum();
            Assert.True(
                best is not null && best == judge.Score(kept), $"Seed {seed}: {judge.Score(kept)}, but the best is {best}.");
            Assert.True(judge.LabelsFit(links), $"Seed {seed}: a link has the wrong outcome.");
            outcomes.UnionWith(links.Select(link => link.Outcome));
        }

        Assert.Equal(4, outcomes.Count);
    }

    private sealed class Judge
    {
        private readonly Link[] links;
        private readonly int[] sizes;
        private readonly bool[] mustMerge, mayMerge, mayAssign, mustSplit;

        public Judge(Link[] links, int[] sizes)
        {
            (this.links, this.sizes) = (links, sizes);
            bool OwnSource(Link link) => OfSource(link).Count() == 1 && link.MagnitudesAgree;
            bool OwnCluster(Link link) => OfCluster(link).Count() == 1 && Large(link);
            bool Merges(Link link) => OfCluster(link).Count(OwnSource) > 1;
            bool Splits(Link link) => OfSource(link).Count(OwnCluster) > 1;
            bool Open(Link link) => link.DistanceArcsec < 1 && !Merges(link) && !Splits(link)
                && (link.MagnitudesAgree || !OfCluster(link).Any(other => OwnSource(other) && other.DistanceArcsec < 1));
            bool Outranks(Link large, Link small) => Large(large) && !Large(small) && Open(large)
                && OfCluster(large).Where(Open).MinBy(link => link.DistanceArcsec) == large
                && (large.DistanceArcsec < small.DistanceArcsec || OfCluster(large).Count(Open) == 1);

            mustMerge = [.. links.Select(link => Merges(link) && OwnSource(link))];
            mustSplit = [.. links.Select(link => Splits(link) && OwnCluster(link))];
            mayMerge = [.. links.Select(link => Merges(link) && link.MagnitudesAgree && !Splits(link))];
            mayAssign = [.. links.Select(link => Open(link) && !OfSource(link).Any(other => Outranks(other, link)))];
        }

        /// <summary>The paper's three preferences for a set of links that are kept, or null if it breaks a rule.</summary>
        public (int New, int LessMerged, double Distance)? Score(int kept)
        {
            var (score, sources, clusters) = ((New: sizes.Length, LessMerged: 0, Distance: 0.0), 0, 0);
            for (int i = 0; i < links.Length; i++)
            {
                if ((kept >> i & 1) == 0)
                {
                    if (mustMerge[i])
                    {
                        return null;
                    }

                    continue;
                }

                if ((sources >> links[i].Source & 1) == 1
                    || !(mayMerge[i] || (mayAssign[i] && (clusters >> links[i].Cluster & 1) == 0)))
                {
                    return null;
                }

                (sources, clusters) = (sources | 1 << links[i].Source, clusters | 1 << links[i].Cluster);
                score = (score.New - (mayMerge[i] ? 0 : 1), score.LessMerged - (mayMerge[i] ? 1 : 0),
                    score.Distance + links[i].DistanceArcsec);
            }

            return score;
        }

        public bool LabelsFit(Link[] solved) => solved.Select((link, i) => link.Outcome switch
        {
            LinkOutcome.Assigned => mayAssign[i],
            LinkOutcome.Merged => mayMerge[i],
            LinkOutcome.Split => Large(link) && links.Where((other, j) => other.Source == link.Source && mustSplit[j]).Any()
                && solved.Count(other => other.Cluster == link.Cluster && other.Outcome != LinkOutcome.Broken) == 1,
            _ => !mustSplit[i],
        }).All(fits => fits);

        private IEnumerable<Link> OfSource(Link link) => links.Where(other => other.Source == link.Source);

        private IEnumerable<Link> OfCluster(Link link) => links.Where(other => other.Cluster == link.Cluster);

        private bool Large(Link link) => 5 * sizes[link.Cluster] > OfSource(link).Sum(other => sizes[other.Cluster]);
    }
}
