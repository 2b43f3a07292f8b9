using System.CommandLine;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

/// <summary>A command of <c>gaia-xm</c>. It fails by throwing.</summary>
internal abstract class Verb(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    public abstract void Run(Call call);

    protected T Has<T>(T symbol)
        where T : Symbol
    {
        if (symbol is Option option)
        {
            Add(option);
        }
        else
        {
            Add((Argument)(Symbol)symbol);
        }

        return symbol;
    }

    protected Argument<string> HasWorkspace() => Has(new Argument<string>("WORK") { Description = "The workspace's folder." });

    protected Argument<string[]> HasFiles() =>
        Has(new Argument<string[]>("FILE")
        {
            Description = "Tables of detections, or folders of them.",
            Arity = ArgumentArity.OneOrMore,
        });

    protected Option<string> HasText(string option, string placeholder, string meaning, bool required = false) =>
        Has(new Option<string>(option) { HelpName = placeholder, Description = meaning, Required = required });

    protected Option<bool> HasFlag(string option, string meaning) =>
        Has(new Option<bool>(option) { Description = meaning, Arity = ArgumentArity.Zero });
}

/// <summary>One use of a command: its arguments, and where it works and speaks.</summary>
internal sealed record Call(ParseResult Parsed, Terminal Terminal, Job Job)
{
    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => Parsed.GetRequiredValue(argument);

    /// <summary>Prints a result.</summary>
    public void Say(string line) => Terminal.Say(line);

    /// <summary>The job, with its temporary files beside the workspace's data.</summary>
    public Job In(Workspace workspace) => Job with { ScratchFolder = workspace.Folder };
}
