using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

/// <summary>The catalogue and the SETTINGS of the commands that open a cycle.</summary>
internal sealed class CycleOptions
{
    private readonly Option<string> catalogue =
        Text("--catalogue", "FILE", "Known sources, whose identifiers are kept. Without it every source is new.");
    private readonly Option<string> profile =
        Text("--profile", "gaia|ztf|rubin|neowise|generic|FILE.toml", "The survey. By default each file's columns decide.");
    private readonly Option<string> model =
        Text("--model", "likelihood|edr3", "The clustering model: likelihood by default, or the paper's.");
    private readonly Option<string[]> set = SetOption();
    private readonly Option<string[]> column = ColumnOption();
    private readonly Option<string> regions =
        Text("--regions", "REGIONS.toml|none", "Spike regions from `gaia-xm calibrate`, in place of the built-in ones.");
    private readonly Option<string> keep = Text("--keep", "FILE", "A table of transit_id that are never rejected.");
    private readonly Option<string> badAttitude =
        Text("--bad-attitude", "FILE", "A table of start and end times whose detections are rejected.");

    public CycleOptions(Command command)
    {
        foreach (var option in new Option[] { catalogue, profile, model, set, column, regions, keep, badAttitude })
        {
            command.Add(option);
        }
    }

    public static Option<string[]> SetOption() =>
        new("--set") { HelpName = "KEY=VALUE", Description = "Change a setting; `gaia-xm settings` lists them." };

    public static Option<string[]> ColumnOption() =>
        new("--column") { HelpName = "NAME=HEADER", Description = "Read a column from another header, as in ra=RAJ2000." };

    public static Option<string[]> CarryOption() => new("--carry")
    {
        HelpName = "COLUMN,...|all",
        Description = "Bring these input columns through to matches and rejected. Implies --with-detections.",
    };

    public static string[] Carry(Call call, Option<string[]> option) =>
        (call.Get(option) ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)).ToArray() is var names
        && !names.Contains("")
            ? names
            : throw new InputException("--carry takes headers with commas between them, or all.");

    public static Dictionary<string, string> Columns(Call call, Option<string[]> option)
    {
        var columns = Pairs(call, option).ToDictionary(pair => pair.Key, pair => pair.Value);
        foreach (string name in columns.Keys)
        {
            InputLayout.CheckColumnName(name);
        }

        return columns;
    }

    public CycleRequest Read(Call call)
    {
        var settings = Pairs(call, set);
        if (call.Get(model) is { } chosen)
        {
            settings["model"] = chosen;
        }

        return new CycleRequest
        {
            Catalogue = call.Get(catalogue),
            Profile = call.Get(profile),
            Settings = settings,
            Columns = Columns(call, column),
            Regions = call.Get(regions),
            Keep = call.Get(keep),
            BadAttitude = call.Get(badAttitude),
        };
    }

    private static Option<string> Text(string name, string placeholder, string meaning) =>
        new(name) { HelpName = placeholder, Description = meaning };

    public static Dictionary<string, string> Pairs(Call call, Option<string[]> option)
    {
        var pairs = new Dictionary<string, string>();
        foreach (string pair in call.Get(option) ?? [])
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var value])
            {
                throw new InputException($"{option.Name} takes {option.HelpName}, not '{pair}'.");
            }

            pairs[key.ToLowerInvariant()] = value;
        }

        return pairs;
    }
}
