using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Cli;

internal sealed class QueryCommand : Verb
{
    /// <summary>An answer is held whole.</summary>
    private const int MostRows = 1_000_000;

    private readonly Argument<string> work;
    private readonly Option<string[]> cone;
    private readonly Option<bool> detections;
    private readonly Option<string> source, cycle;

    public QueryCommand()
        : base(
            "query",
            "Print a source, or the sources in a cone, or their light curves, as CSV.",
            "gaia-xm query work --cone 269.45 4.74 60",
            "gaia-xm query work --source 4472832130942575872 --detections")
    {
        work = HasWorkspace();
        source = HasText("--source", "ID", "A source_id or name. A retired one gives its successors.");
        cone = Has(new Option<string[]>("--cone")
        {
            HelpName = "RA DEC ARCSEC",
            Description = "The centre in degrees, and the radius in arcseconds.",
            Arity = new(1, 3),
            AllowMultipleArgumentsPerToken = true,
        });
        detections = HasFlag("--detections", "Print the sources' rows of matches, with their detections.");
        cycle = HasText("--cycle", "NAME", "The cycle; the newest by default.");
    }

    public override void Run(Call call)
    {
        Cone? circle = call.Get(cone) switch
        {
            null or [] when call.Get(source) is not null => null,
            [var ra, var dec, var arcsec] when call.Get(source) is null => new(
                Cone.Number("--cone: RA", ra, "degrees", -360, 360),
                Cone.Number("--cone: DEC", dec, "degrees", -90, 90),
                Cone.Number("--cone: ARCSEC", arcsec, "arcseconds", 0, 180 * 3600) / 3600),
            _ => throw new InputException("Give either --source ID or --cone RA DEC ARCSEC."),
        };
        var question = new Question(circle, call.Get(source), call.Get(detections), call.Get(cycle), MostRows, IsForCsv: true);
        using var workspace = Workspace.Open(call.Get(work), writer: false);
        using var lookup = new SourceLookup(workspace.Ledger, workspace.ViewFolder, call.Job);
        using var answer = lookup.Ask(question);
        Explain(call, workspace.Ledger.Find(question.Cycle), question, answer);

        var table = answer!.Detections ?? answer.Sources;
        using var text = new MemoryStream();
        using var csv = new CsvWriter(text, table.Columns);
        using var rows = csv.Encode(table);
        _ = call.Terminal.Print(text.ToArray(), call.Job.Cancellation)
            && call.Terminal.Print(rows.Bytes.Span, call.Job.Cancellation);
    }

    private static void Explain(Call call, Cycle asked, Question question, Answer? answer)
    {
        if (asked.IsBehind)
        {
            call.Terminal.Note($"{asked.Shortfall}.");
        }

        if (answer is null)
        {
            throw new InputException($"Cycle '{asked.Name}' has never had a source {question.Source}."
                + (asked.Opened.CatalogueSources > 0
                    ? " `gaia-xm explain` tells what became of a source of the catalogue."
                    : ""));
        }

        if (answer.Retired is not null)
        {
            call.Terminal.Note($"Source {question.Source} is retired"
                + (answer.Sources.Rows == 0 ? ", and no source has its detections." : "; these are its successors."));
        }
    }
}
