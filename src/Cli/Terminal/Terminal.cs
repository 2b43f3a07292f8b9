using System.Diagnostics;
using System.Text;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

/// <summary>Results go to standard output. Progress, notes, warnings and errors go to standard error.</summary>
/// <param name="interactive">
/// Standard error is a terminal, where progress is one bar that is redrawn; elsewhere it is plain lines.
/// </param>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool interactive)
{
    private static readonly TimeSpan Redraw = TimeSpan.FromMilliseconds(100), NextLine = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly Stopwatch step = new();
    private TimeSpan shown;
    private int barLength;

    public TextWriter Output => output;

    public TextWriter Errors => errors;

    public bool IsInteractive => interactive;

    public bool Quiet { get; set; }

    public void Say(string line) => Write(output, line);

    /// <summary>Prints whole lines of UTF-8, as they are and at once.</summary>
    /// <returns>False if nobody reads them any more.</returns>
    public bool Print(ReadOnlySpan<byte> lines, CancellationToken stop)
    {
        if (output == Console.Out)
        {
            return StandardOutput.Write(lines, stop);
        }

        stop.ThrowIfCancellationRequested();
        output.Write(Encoding.UTF8.GetString(lines));
        return true;
    }

    public void Note(string line)
    {
        if (!Quiet)
        {
            Write(errors, line);
        }
    }

    public void Warn(string line) => Write(errors, $"warning: {line}");

    public void Fail(string line) => Write(errors, $"error: {line}");

    public void Show(Progress progress)
    {
        if (progress.Fraction == 0 && progress.Rows == 0)
        {
            step.Restart();
            shown = TimeSpan.Zero;
        }
        else if (progress.Fraction == 1 ? progress.Rows > 0 : !Quiet && step.Elapsed - shown >= (interactive ? Redraw : NextLine))
        {
            shown = step.Elapsed;
            if (interactive && progress.Fraction < 1)
            {
                DrawBar(ProgressText.Bar(progress, shown));
            }
            else
            {
                Note(ProgressText.Line(progress, shown));
            }
        }
    }

    private void DrawBar(string bar)
    {
        lock (gate)
        {
            errors.Write($"\r{bar.PadRight(barLength)}");
            barLength = bar.Length;
        }
    }

    private void Write(TextWriter writer, string line)
    {
        lock (gate)
        {
            if (barLength > 0)
            {
                errors.Write($"\r{new string(' ', barLength)}\r");
                barLength = 0;
            }

            // Messages quote users' files, whose bytes must not drive the terminal.
            writer.WriteLine(
                string.Concat(line.Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '?' : letter)));
        }
    }
}
