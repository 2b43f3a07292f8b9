using System.CommandLine;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class RetractCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<int> segment;

    public RetractCommand()
        : base("retract", "Withdraw a segment, as if it had never come.", "gaia-xm retract work --segment 412")
    {
        work = HasWorkspace();
        segment =
            Has(new Option<int>("--segment") { HelpName = "N", Description = "Its number, as in `status`.", Required = true });
    }

    public override void Run(Call call)
    {
        using var workspace = Workspace.Open(call.Get(work), writer: true);
        var retraction = Retraction.Retract(workspace.Ledger, call.Get(segment), call.In(workspace));
        var seal = workspace.Ledger.Segments[retraction.Segment - 1];
        call.Say($"Retracted segment {seal.Number} ({seal.Files}): {seal.Detections:N0} detections, "
            + $"{retraction.LostDetections:N0} of them in no other segment. `gaia-xm work` brings the result up to date.");
    }
}
