using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class ExplainCommand : Verb
{
    private readonly Argument<string> work;
    private readonly Option<string> source, transit, picture, cycle;

    public ExplainCommand()
        : base(
            "explain",
            "Draw the group of a source or a transit, and say why it came out as it did.",
            "gaia-xm explain work --source 4472832130942575872 --out barnard.svg")
    {
        work = HasWorkspace();
        source = HasText("--source", "ID", "A source_id or name, of the result or of the catalogue.");
        transit = HasText("--transit", "ID", "A transit_id or name.");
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
        var (transport, solved) = (workspace.Ledger.Transport, workspace.Ledger.Find(call.Get(cycle)));
        var (search, carried) = (new GroupSearch(transport, solved), new CarriedColumns(transport, solved));
        var explanation = call.Get(source) is { } id
            ? CarriedColumns.Seek(id, carried.SourceIdOf(id), search.ExplainSource)
            : CarriedColumns.Seek(call.Get(transit)!, CarriedColumns.IdOf(call.Get(transit)!), search.ExplainTransit);
        explanation.UseNames(carried.NamesOf);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllText(path, explanation.Svg);
        call.Say(explanation.Words);
        call.Say($"The picture is in {path}.");
    }
}
