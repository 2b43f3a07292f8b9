using System.Diagnostics;

namespace Gaia.Xm.TestSupport;

internal sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>Runs the independent tools that tests take their expected values from.</summary>
internal static class Shell
{
    public static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    public static Outcome Run(string program, params string[] arguments) => Run(new ProcessStartInfo(program, arguments));

    public static Outcome Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var (output, errors) = (Drain(process.StandardOutput), Drain(process.StandardError));
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{start.FileName} {string.Join(' ', start.ArgumentList)} hung: {errors.Result}");
        }

        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }

    /// <summary>Runs a script with Debian's Python, which must succeed, and gives what it printed.</summary>
    public static string Python(string script, params string[] arguments)
    {
        var outcome = Run("/usr/bin/python3", ["-c", script, .. arguments]);
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        return outcome.Output;
    }

    public static Task<string> Drain(StreamReader stream) =>
        Task.Factory.StartNew(stream.ReadToEnd, TaskCreationOptions.LongRunning);
}
