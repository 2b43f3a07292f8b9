using System.CommandLine;
using System.CommandLine.Help;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

/// <summary>The command line: finds the command, runs it, and turns failures into a message and an exit status.</summary>
internal static class App
{
    public const int Done = 0, Failed = 1, BadInput = 2;

    public static int Run(string[] arguments, Terminal terminal, CancellationToken stop = default)
    {
        var threads = new Option<int?>("--threads")
        {
            HelpName = "N",
            Description = "Threads to use; all cores by default.",
            Recursive = true,
        };
        var quiet = new Option<bool>("--quiet")
        {
            Description = "Show no progress; only warnings, errors and results.",
            Recursive = true,
        };
        var version = new Option<bool>("--version") { Description = "Show the version.", Recursive = true };
        var help = new HelpOption("--help", "-h") { Description = "Show this help." };
        var root = new Command(
            "gaia-xm", "Cross-match a sky survey: decide which detections are one star, and keep its identifier.")
        {
            new DemoCommand(),
            new RunCommand(),
            new InitCommand(),
            new IngestCommand(),
            new RetractCommand(),
            new WorkCommand(),
            new ReplayCommand(),
            new DropCommand(),
            new ExportCommand(),
            new ChangesCommand(),
            new QueryCommand(),
            new StatusCommand(),
            new DumpCommand(),
            new RestoreCommand(),
            new CalibrateCommand(),
            new SimulateCommand(),
            new ScoreCommand(),
            new ExplainCommand(),
            new SettingsCommand(),
            threads, quiet, version, help,
        };
        try
        {
            // Without this, an argument that starts with @ would be read as a file of further arguments.
            var parsed =
                root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
            if (arguments.Length == 0 || parsed.Action is HelpAction)
            {
                Usage.Show(arguments.Length == 0 ? root.Parse("--help") : parsed,
                    arguments.Length == 0 ? terminal.Errors : terminal.Output);
                return arguments.Length == 0 ? BadInput : Done;
            }

            if (parsed.GetResult(version) is { Implicit: false })
            {
                terminal.Output.WriteLine(typeof(App).Assembly.GetName().Version!.ToString(3));
                return Done;
            }

            Usage.Check(parsed, arguments);
            terminal.Quiet = parsed.GetValue(quiet);
            var job = new Job
            {
                Threads = UseThreads(parsed.GetValue(threads)),
                Warn = terminal.Warn,
                Report = terminal.Show,
                Cancellation = stop,
            };
            ((Verb)parsed.CommandResult.Command).Run(new(parsed, terminal, job));
            return Done;
        }
        catch (Exception error) when (Describe(error) is var (status, message))
        {
            terminal.Fail(message);
            return status;
        }
    }

    private static int UseThreads(int? asked)
    {
        int threads = asked ?? Environment.ProcessorCount;
        if (threads is < 1 or > 1024)
        {
            throw new InputException($"--threads must be from 1 to 1024, not {threads}.");
        }

        // A stage's threads wait on those of the block inside it, and the pool would add more only slowly.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, 3 * threads + 2), ports);
        return threads;
    }

    /// <summary>Null for what only a bug can cause, which keeps its stack trace.</summary>
    private static (int Status, string Message)? Describe(Exception error) => error switch
    {
        InputException => (BadInput, error.Message),
        EngineException or IOException or UnauthorizedAccessException => (Failed, error.Message),
        OperationCanceledException => (Failed, "Stopped before it was finished."),
        OutOfMemoryException => (Failed, "Out of memory. Fewer --threads need less."),
        AggregateException { InnerException: { } inner } => Describe(inner),
        _ => null,
    };
}
