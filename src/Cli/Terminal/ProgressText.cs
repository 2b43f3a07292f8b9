using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal static class ProgressText
{
    private const int BarWidth = 24;

    public static string Bar(Progress progress, TimeSpan elapsed)
    {
        int filled = (int)(progress.Fraction * BarWidth);
        return $"{progress.Step,-9} {new string('█', filled)}{new string('░', BarWidth - filled)} {Underway(progress, elapsed)}";
    }

    public static string Line(Progress progress, TimeSpan elapsed) => progress.Fraction < 1
        ? $"{progress.Step,-9} {Underway(progress, elapsed)}"
        : $"{progress.Step,-9} {progress.Rows,13:N0} rows in {elapsed.TotalSeconds:F2} s";

    private static string Underway(Progress progress, TimeSpan elapsed)
    {
        double rate = progress.Rows / elapsed.TotalSeconds,
            left = elapsed.TotalSeconds * (1 / Math.Max(progress.Fraction, 1e-6) - 1);
        string speed = rate >= 1e6 ? $"{rate / 1e6:F1} M" : $"{rate / 1e3:F0} k";
        string wait = left < 100 ? $"{left:F0} s" : left < 6000 ? $"{left / 60:F0} min" : $"{left / 3600:F1} h";
        return $"{100 * progress.Fraction,3:F0}%  {speed} rows/s  {wait} left";
    }
}
