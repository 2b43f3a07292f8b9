using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class ExportCommand : Verb
{
    private readonly Argument<string> work;
    private readonly OutputOptions output;
    private readonly Option<string> cycle, part;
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
        part = HasText("--part", "I/N", "Write the Ith of N parts of the tables, with no report, into DIR/part-I-of-N.");
    }

    public override void Run(Call call)
    {
        var (folder, options) = output.Read(call);
        if (call.Get(part) is { } text)
        {
            var own = Part.Parse(text);
            folder = Path.Combine(folder, $"part-{own.Number}-of-{own.Count}");
            options = options.Previous is null
                ? options with { Part = own, Report = false }
                : throw new InputException("--previous compares whole results, so it does not go with --part.");
        }

        using var workspace = Workspace.Open(call.Get(work), writer: false);
        var summary = Exporter.Export(
            workspace.Ledger, call.Get(cycle), folder, options with { SolvedOnly = call.Get(solvedOnly) }, call.Job);
        ResultText.Say(call, summary, folder, options);
    }
}
