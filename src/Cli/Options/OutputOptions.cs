using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Cli;

/// <summary>The folder and the OUTPUT of the commands that write a result.</summary>
internal sealed class OutputOptions
{
    private const string Formats = "csv|ecsv|parquet|fits|votable|hats";

    private readonly Option<string> folder = new("--out")
    {
        HelpName = "DIR",
        Description = "Where the result goes. An earlier one there is replaced.",
        Required = true,
    };
    private readonly Option<string> format =
        new("--format") { HelpName = Formats, Description = "Of the tables; csv by default." };
    private readonly Option<bool> withDetections =
        Flag("--with-detections", "Add time, position, magnitude and its error to matches and rejected: the light curves.");
    private readonly Option<bool> keepUnmatched =
        Flag("--keep-unmatched", "Carry catalogue sources that have no detections over into sources.");
    private readonly Option<string> previous =
        new("--previous") { HelpName = "DIR", Description = "An earlier result to compare with; adds the neighbourhood table." };
    private readonly Option<bool> noReport = Flag("--no-report", "Skip report.html.");

    public OutputOptions(Command command)
    {
        foreach (var option in new Option[] { folder, format, withDetections, keepUnmatched, previous, noReport })
        {
            command.Add(option);
        }
    }

    /// <summary>Refuses what it can before any work is done.</summary>
    public (string Folder, ExportOptions Options) Read(Call call)
    {
        string name = call.Get(format)?.ToLowerInvariant() ?? "csv";
        if (!Formats.Split('|').Contains(name))
        {
            throw new InputException(
                $"There is no format '{name}'.{Spelling.Suggest(name, Formats.Split('|'))} --format takes {Formats}.");
        }

        if (call.Get(previous) is { } earlier
            && (TableFile.Find(earlier, "matches") is null || TableFile.Find(earlier, "sources") is null))
        {
            throw new InputException(
                $"--previous: {earlier} has no matches table, or no sources. It takes the folder of an earlier result.");
        }

        var chosen = Enum.Parse<TableFormat>(name, ignoreCase: true);
        OutputFolder.Check(call.Get(folder)!, chosen);
        return (call.Get(folder)!, new ExportOptions
        {
            Format = chosen,
            WithDetections = call.Get(withDetections),
            KeepUnmatched = call.Get(keepUnmatched),
            Previous = call.Get(previous),
            Report = !call.Get(noReport),
        });
    }

    private static Option<bool> Flag(string name, string meaning) =>
        new(name) { Description = meaning, Arity = ArgumentArity.Zero };
}
