namespace Gaia.Xm.Cli.Tests;

/// <summary>Runs gaia-xm in this process, and reads its CSV results with a plain split.</summary>
internal static class Xm
{
    public static Outcome Try(params string[] arguments)
    {
        using StringWriter output = new(), errors = new();
        int status = App.Run(arguments, new Terminal(output, errors, interactive: false));
        return new(status, output.ToString(), errors.ToString());
    }

    /// <summary>The command must succeed.</summary>
    public static Outcome Do(params string[] arguments)
    {
        var outcome = Try(arguments);
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        return outcome;
    }

    public static List<Dictionary<string, string>> Rows(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) => double.Parse(row[column], null);

    /// <summary>The text of the four tables and the summary.</summary>
    public static string[] Files(string folder) =>
        [.. new[] { "matches.csv", "rejected.csv", "sources.csv", "lineage.csv", "summary.json" }.Select(
            name => File.ReadAllText(Path.Combine(folder, name)))];
}

/// <summary>A small run from text, with its tables.</summary>
internal sealed record SmallRun(
    List<Dictionary<string, string>> Matches, List<Dictionary<string, string>> Rejected, List<Dictionary<string, string>> Sources,
    List<Dictionary<string, string>> Lineage, string Errors)
{
    public static SmallRun Of(string detections, string? catalogue = null, params string[] more)
    {
        using var scratch = new Scratch();
        string[] known = catalogue is null ? [] : ["--catalogue", scratch.Write("catalogue.csv", catalogue + "\n")];
        var outcome = Xm.Do(["run", scratch.Write("detections.csv", detections + "\n"), "--out",
            scratch["out"], "--no-report", .. known, .. more]);
        return In(scratch["out"]) with { Errors = outcome.Errors };
    }

    public static SmallRun In(string folder) => new(
        Xm.Rows($"{folder}/matches.csv"), Xm.Rows($"{folder}/rejected.csv"), Xm.Rows($"{folder}/sources.csv"), Xm.Rows(
            $"{folder}/lineage.csv"), "");
}
