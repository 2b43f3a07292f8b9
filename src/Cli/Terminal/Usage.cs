using System.CommandLine;
using Gaia.Xm.Core;

namespace Gaia.Xm.Cli;

/// <summary>Help, and the refusal of a command line that makes no sense.</summary>
internal static class Usage
{
    private static readonly string[] FirstSteps =
    [
        "gaia-xm demo",
        "gaia-xm run detections.csv --catalogue gaia.csv --out result",
        "gaia-xm run --help",
    ];

    public static void Show(ParseResult parsed, TextWriter output)
    {
        parsed.Invoke(new InvocationConfiguration { Output = output });
        output.WriteLine("Examples:");
        foreach (string example in (parsed.CommandResult.Command as Verb)?.Examples ?? FirstSteps)
        {
            output.WriteLine($"  {example}");
        }
    }

    public static void Check(ParseResult parsed, string[] arguments)
    {
        var command = parsed.CommandResult.Command;
        if (command is not Verb)
        {
            throw new InputException(parsed.UnmatchedTokens is [var word, ..]
                ? $"There is no command '{word}'.{Spelling.Suggest(word, command.Subcommands.Select(verb => verb.Name))} "
                    + "`gaia-xm --help` lists them."
                : "Name a command. `gaia-xm --help` lists them.");
        }

        // The parser would take a mistyped option for a file's name.
        string[] known = [.. command.Options.Concat(parsed.RootCommandResult.Command.Options).Select(option => option.Name)];
        var typed = arguments.TakeWhile(word => word != "--").Where(word => word is ['-', '-' or (>= 'a' and <= 'z'), ..])
            .Select(word => word.Split('=')[0]);
        string advice = $"`gaia-xm {command.Name} --help` shows its use.";
        if (typed.FirstOrDefault(word => !known.Contains(word)) is { } unknown)
        {
            throw new InputException($"{command.Name} has no option {unknown}.{Spelling.Suggest(unknown, known)} {advice}");
        }

        if (parsed.Errors.Count > 0)
        {
            // The only options that are not text are whole numbers, which the parser calls by their .NET names.
            var faults = parsed.Errors.Select(error => error.Message.Split(" as expected type") is [var start, _]
                ? $"{start} as a whole number."
                : error.Message);
            throw new InputException($"{string.Join(' ', faults.Distinct())} {advice}");
        }

        if (arguments.Contains(""))
        {
            throw new InputException($"An argument is empty; is a shell variable unset? {advice}");
        }
    }
}
