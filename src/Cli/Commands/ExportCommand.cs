using System.CommandLine;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class ExportCommand : Verb
{
    private readonly Argument<string> work;
    private readonly OutputOptions output;
    private readonly Option<string> cycle;
    private readonly Option<bool> solvedOnly;

    public ExportCommand()
        : base(
            "export",
            "Write a cycle's tables and report.",
            "gaia-xm export work --out result",
            "gaia-xm export work --cycle second --out second --previous result --format fits")
    {
        work = HasWorkspace();
        output = new(this);
        cycle = HasText("--cycle", "NAME", "The cycle; the newest by default.");
        solvedOnly = HasFlag("--solved-only", "Export the segments that are solved, even while later ones wait.");
    }

    public override void Run(Call call)
    {
        var (folder, options) = output.Read(call);
        using var workspace = Workspace.Open(call.Get(work), writer: false);
        var summary = Exporter.Export(
            workspace.Ledger, call.Get(cycle), folder, options with { SolvedOnly = call.Get(solvedOnly) }, call.Job);
        ResultText.Say(call, summary, folder, options);
    }
}
