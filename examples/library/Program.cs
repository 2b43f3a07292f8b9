using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Resolver;

// Two stars three arcseconds apart, each seen in twelve exposures. The catalogue knows only the first.
Detection[] detections =
    [.. Enumerable.Range(0, 24).Select(i => new Detection(i, time: 30 * (i / 2), ra: 10, dec: 20 + i % 2 * 3 / 3600.0, mag: 18))];
Source[] catalogue = [new Source(sourceId: 42, ra: 10, dec: 20)];

var settings = Profiles.Generic;
using var finder = new GroupFinder(settings);
var clusterer = new GroupClusterer(settings);
var resolver = new GroupResolver(settings, generation: 1);

using var groups = finder.Find(detections, catalogue);
for (int i = 0; i < groups.Count; i++)
{
    var clusters = clusterer.Cluster(groups[i], partners: []);
    foreach (var solved in resolver.Resolve(groups[i], clusters, groups.CandidatesOf(i)).Sources)
    {
        Console.WriteLine($"{solved.Source.SourceId} {solved.Status}: {solved.MatchedTransits} transits");
    }
}
