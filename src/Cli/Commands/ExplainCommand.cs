using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class ExplainCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<long?> source, transit;
    private readonly Option<string> picture, cycle;

    public ExplainCommand()
        : base(
            "explain",
            "Draw the group of a source or a transit, and say why it came out as it did.",
            "gaia-xm explain work --source 4472832130942575872 --out barnard.svg")
    {
        work = HasWorkspace();
        source = Has(new Option<long?>("--source")
        {
            HelpName = "ID",
            Description = "A source_id of the result or of the catalogue.",
        });
        transit = Has(new Option<long?>("--transit") { HelpName = "ID", Description = "A transit_id." });
        picture = HasText("--out", "FILE.svg", "Where the picture goes.", required: true);
        cycle = HasText("--cycle", "NAME", "The cycle; the newest by default.");
    }

    public override void Run(Call call)
    {
        if (call.Get(source) is null == call.Get(transit) is null)
        {
            throw new InputException("Give one of --source and --transit.");
        }

        string path = OutputFile.Checked(call.Get(picture)!, ".svg");
        using var workspace = Workspace.Open(call.Get(work), writer: false);
        var search = new GroupSearch(workspace.Ledger.Transport, workspace.Ledger.Find(call.Get(cycle)));
        var explanation = call.Get(source) is { } id ? search.ExplainSource(id) : search.ExplainTransit(call.Get(transit)!.Value);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllText(path, explanation.Svg);
        call.Say(explanation.Words);
        call.Say($"The picture is in {path}.");
    }
}
