using Gaia.Xm.Engine;

// dotnet run -- detections.csv [catalogue.csv]
var options = new CrossMatchOptions { CatalogueFile = args.ElementAtOrDefault(1), Warn = Console.Error.WriteLine };
var result = await CrossMatch.RunAsync(Detections.FromFiles(args[0]), options);

Console.WriteLine($"{result.Sources.Count} sources, {result.Matches.Count} matches");
foreach (var curve in result.Matches.GroupBy(match => match.SourceId).Take(3))
{
    Console.WriteLine($"{curve.Key}: {string.Join(' ', curve.Select(match => match.Detection.Mag))}");
}
