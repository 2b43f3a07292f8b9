using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class DropCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<string> name;

    public DropCommand()
        : base("drop", "Forget a cycle and free its storage. The detections stay.", "gaia-xm drop work --cycle initial")
    {
        work = HasWorkspace();
        name = HasText("--cycle", "NAME", "The cycle to drop.", required: true);
    }

    public override void Run(Call call)
    {
        using var workspace = Workspace.Open(call.Get(work), writer: true);
        var cycle = workspace.Ledger.Find(call.Get(name));
        if (workspace.Ledger.Cycles.Count == 1)
        {
            throw new InputException($"'{cycle.Name}' is the only cycle. Open another with `gaia-xm replay` first.");
        }

        workspace.Ledger.Commit(new CycleDropped(cycle.Opened.Number));
        workspace.Ledger.Compact();
        call.Say($"Dropped cycle '{cycle.Name}'.");
    }
}
