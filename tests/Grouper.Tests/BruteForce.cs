namespace Gaia.Xm.Grouper.Tests;

/// <summary>The definition of a group, with every pair tested and no cells.</summary>
internal static class BruteForce
{
    public static List<string> Groups(Detection[] all, Source[] sources, XmSettings settings)
    {
        double[] radii = [settings.Match.RadiusArcsec, .. settings.Match.CropRadiiArcsec];
        var groups = new List<(List<Detection> Members, List<long> Sources, double Radius)>();
        var sound = all.Where(d => d.Verdict == RejectReason.None).ToList();
        var left = sound;
        foreach (double radius in radii)
        {
            var at = left.Select(d => d.Direction).ToArray();
            var links = left.Select((d, i) => sources
                .Where(s => new Track(s).At(d.Time, settings.Survey.Observer).ArcsecTo(at[i]) <= radius).Select(s => s.SourceId)
                .ToArray()).ToArray();
            var unseen = Enumerable.Range(0, left.Count).ToList();
            var oversize = new List<Detection>();
            while (unseen.Count > 0)
            {
                List<int> component = [unseen[0]];
                unseen.RemoveAt(0);
                for (int n = 0; n < component.Count; n++)
                {
                    int a = component[n];
                    var linked = unseen.Where(b => links[a].Length == 0 || links[b].Length == 0
                        ? at[a].ArcsecTo(at[b]) <= radius
                        : links[a].AsSpan().ContainsAny(links[b])).ToList();
                    component.AddRange(linked);
                    unseen.RemoveAll(linked.Contains);
                }

                if (component.Count > settings.Match.CropAbove && radius != radii[^1])
                {
                    oversize.AddRange(component.Select(i => left[i]));
                }
                else
                {
                    var linked = component.SelectMany(i => links[i]).Distinct().ToList();
                    groups.Add((component.Select(i => left[i]).ToList(), linked, radius));
                }
            }

            left = oversize;
        }

        foreach (var suspect in all.Where(d => d.IsSuspect))
        {
            var nearest = sound.MinBy(d => d.Direction.ArcsecTo(suspect.Direction));
            if (nearest.Direction.ArcsecTo(suspect.Direction) <= settings.Match.SuspectRadiusArcsec)
            {
                groups.Single(group => group.Members.Contains(nearest)).Members.Add(suspect);
            }
        }

        return [.. groups.Select(group => Describe(group.Members, group.Sources, group.Radius)).Order()];
    }

    public static string Describe(IEnumerable<Detection> members, IEnumerable<long> sources, double radius) =>
        $"{string.Join(' ', members.Select(d => d.TransitId).Order())} | {string.Join(' ', sources.Order())} | {radius}";
}
