using System.CommandLine;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class ReplayCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<string> name;
    private readonly Option<int?> from, through;
    private readonly CycleOptions cycle;

    public ReplayCommand()
        : base(
            "replay",
            "Open a new cycle over the stored segments, for `work` to carry out. It inherits what "
            + "is not given; `none` drops a file.",
            "gaia-xm replay work --cycle second --catalogue result/sources.csv",
            "gaia-xm replay work --cycle paper --model edr3 --through 30")
    {
        work = HasWorkspace();
        name = HasText("--cycle", "NAME", "The new cycle's name.", required: true);
        from = Has(new Option<int?>("--from") { HelpName = "N", Description = "Its first segment; 1 by default." });
        through = Has(new Option<int?>("--through")
        {
            HelpName = "N",
            Description = "Its last segment. Without this it takes every later one too.",
        });
        cycle = new(this);
    }

    public override void Run(Call call)
    {
        var request = cycle.Read(call) with { Name = call.Get(name)!, From = call.Get(from), Through = call.Get(through) };
        using var workspace = Workspace.Open(call.Get(work), writer: true);
        var opened = request.Open(workspace.Ledger, call.In(workspace));
        call.Say($"Opened cycle '{opened.Name}' over {opened.LastSegment - opened.Solved.Through} segments. "
            + "`gaia-xm work` carries it out.");
    }
}
