using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Gaia.Xm.Cli.Tests.Service;

/// <summary>A program in a process of its own, which ends with the test.</summary>
internal sealed class Running : IDisposable
{
    public const int Killed = 137;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = [];
    private readonly Task[] readers;

    public Running(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        process = Process.Start(start)!;
        readers = [Follow(process.StandardOutput), Follow(process.StandardError)];
    }

    public static string GaiaXmPath { get; } = Path.Combine(AppContext.BaseDirectory, "gaia-xm");

    /// <summary>Standard output and standard error so far.</summary>
    public string Log => string.Join('\n', lines);

    public static Running GaiaXm(params string[] arguments) => new(GaiaXmPath, arguments);

    public int Count(string text) => lines.Count(line => line.Contains(text, StringComparison.Ordinal));

    /// <summary>Waits for something that the process is to bring about.</summary>
    public void Await(Func<bool> condition, int everyMs = 100)
    {
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(everyMs))
        {
            bool ended = Array.TrueForAll(readers, reader => reader.IsCompleted);
            if (condition())
            {
                return;
            }

            Assert.False(ended || clock.Elapsed > Patience, $"Waited in vain. The log:\n{Log}");
        }
    }

    public void AwaitLine(string text, int times = 1) => Await(() => Count(text) >= times, everyMs: 2);

    /// <summary>The HOST:PORT of a worker that was told to serve metrics on any free port.</summary>
    public string MetricsAddress()
    {
        AwaitLine("serving");
        return Regex.Match(Log, "http://([^/]+)/metrics").Groups[1].Value;
    }

    public int Exit()
    {
        Assert.True(process.WaitForExit(Patience), $"It hung. The log:\n{Log}");
        Task.WaitAll(readers);
        Assert.DoesNotContain("Unhandled exception", Log);
        return process.ExitCode;
    }

    /// <summary>SIGTERM, after which it must exit 0.</summary>
    public void Terminate()
    {
        Shell.Run("sh", "-c", $"kill -TERM {process.Id}");
        Assert.True(Exit() == 0, Log);
    }

    /// <summary>SIGKILL, unless it has ended already.</summary>
    public int Kill()
    {
        process.Kill();
        return Exit();
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        Task.WaitAll(readers);
        process.Dispose();
    }

    private Task Follow(StreamReader stream) => Task.Factory.StartNew(
        () =>
        {
            while (stream.ReadLine() is { } line)
            {
                lines.Enqueue(line);
            }
        },
        TaskCreationOptions.LongRunning);
}
