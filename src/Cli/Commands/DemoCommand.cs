using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Simulator;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Cli;

internal sealed class DemoCommand : Verb
{
    private const string DefaultFolder = "gaia-xm-demo";

    private readonly Option<string> output;

    public DemoCommand()
        : base("demo", "Simulate a small sky, cross-match it, and score the result.", "gaia-xm demo") =>
        output = HasText("--out", "DIR", $"Where the sky and the result go; {DefaultFolder} by default.");

    public override void Run(Call call)
    {
        string folder = call.Get(output) ?? DefaultFolder, result = Path.Combine(folder, "result");
        OutputFolder.Check(result, TableFormat.Csv);
        var silent = call with { Job = call.Job with { Report = _ => { } } };
        var sky = SimulateCommand.Simulate(silent, new() { Sky = "demo", Detections = 200_000 }, Path.Combine(folder, "sky"));
        call.Say($"""
            A telescope reports detections: a time, a place and a brightness, but no name.
            A cross-match decides which of them are one and the same star.

            1. Simulated {sky.Stars:N0} stars, as Gaia would have seen them in 34 months: {sky.Detections:N0} detections.
               There are fast movers, close pairs, variables, a crowded field and spurious detections,
               and the catalogue that goes with them has faults.

            """);

        var request = new CycleRequest
        {
            Profile = "gaia",
            Catalogue = sky.CataloguePath,
            Keep = sky.KeepPath,
            BadAttitude = sky.BadAttitudePath,
        };
        var tally = RunCommand.CrossMatch(silent, [sky.DetectionsPath], request, work: null, result, new()).Tally;
        string Count(SourceStatus status) => $"{tally.Sources[(int)status]:N0}";
        call.Say($"""
            2. Cross-matched them: {tally.Matched:N0} detections went to {tally.SourceTotal:N0} sources,
               and {tally.RejectedTotal:N0} were rejected as spurious.
               {Count(SourceStatus.Persisting)} sources kept their catalogue identifier and {Count(SourceStatus.New)} are new;
               {Count(SourceStatus.Merged)} had been listed more than once,
               and {Count(SourceStatus.Split)} had shared an entry with a neighbour.

            3. Compared the result with the truth:
            """);

        string page = Path.Combine(folder, "score.html");
        var lines = ScoreCommand.Score(result, sky.TruthPath, page).ToText().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        call.Say(string.Join('\n', lines.Skip(1).Select(line => "   " + line)));
        call.Say($"\nThe tables are in {result}. Open the report, {Path.Combine(result, OutputFolder.ReportName)}, "
            + $"to see them as pictures. The score is in {page}.");
    }
}
