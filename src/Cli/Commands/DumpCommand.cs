using System.CommandLine;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class DumpCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<string> folder;

    public DumpCommand()
        : base("dump", "Write a whole workspace as Avro files, even beside a running worker.", "gaia-xm dump work --out backup")
    {
        work = HasWorkspace();
        folder = HasText("--out", "DIR", "A new or empty folder.", required: true);
    }

    public static string Describe(WorkspaceStatus status) =>
        $"{status.Detections:N0} detections and the cycle{(status.Cycles.Count == 1 ? "" : "s")} "
        + string.Join(", ", status.Cycles.Select(cycle => $"'{cycle.Name}'"));

    public override void Run(Call call) =>
        call.Say($"Dumped {Describe(Dump.Write(call.Get(work), call.Get(folder)!, call.Job))} to {call.Get(folder)}.");
}
