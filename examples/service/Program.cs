using Gaia.Xm.Core;
using Gaia.Xm.Engine;

// dotnet run -- work
using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(1));
var options = new CrossMatchOptions { Catalogue = [new Source(sourceId: 42, ra: 10, dec: 20)] };
await using var workspace = await LiveWorkspace.OpenAsync(args[0], options, stop.Token);

var following = Follow();
for (int night = 1; night <= 5; night++)
{
    Detection[] seen = [new(transitId: night, time: 5000 + night, ra: 10, dec: 20, mag: 18)];
    await workspace.FeedAsync(Detections.FromMemory(seen), stop.Token);
}

await following;

async Task Follow()
{
    await foreach (var change in workspace.FollowAsync(since: 0, stop.Token))
    {
        Console.WriteLine($"{change.Sequence} {change.Kind} {change.SourceId}: {change.Source?.MatchedTransits} transits");
        if (change.Source?.MatchedTransits == 5)
        {
            return;
        }
    }
}
