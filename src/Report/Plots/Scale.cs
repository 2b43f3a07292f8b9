using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>One axis of a plot: its range from left to right, or from bottom to top, and its ticks.</summary>
internal sealed record Scale(
    string Label, double From, double To, IReadOnlyList<(double At, string Text)> Ticks, bool IsLog = false)
{
    /// <summary>The least of 1, 2 and 5 times a power of ten that is not below a step.</summary>
    public static double RoundStep(double step)
    {
        double power = 1e-9;
        for (int digits = 8; power * 10 <= step; digits--)
        {
            power = Math.Round(power * 10, Math.Max(digits, 0));
        }

        return power * (step <= power ? 1 : step <= 2 * power ? 2 : step <= 5 * power ? 5 : 10);
    }

    public static Scale Linear(string label, double from, double to, Func<double, string>? format = null, double leastStep = 0)
    {
        double low = Math.Min(from, to), high = Math.Max(from, to), step = Math.Max(leastStep, RoundStep((high - low) / 6));
        double first = Math.Ceiling(low / step - 1e-9), last = Math.Floor(high / step + 1e-9);
        var ticks = Enumerable.Range(0, (int)Math.Clamp(last - first + 1, 0, 12)).Select(tick => (first + tick) * step + 0.0);
        return new(label, from, to, [.. ticks.Select(at => (at, format?.Invoke(at) ?? Prose.Signed($"{at:0.######}")))]);
    }

    public static Scale Counts(string label, long largest) =>
        Linear(label, 0, Math.Max(1, largest) * 1.05, Prose.Brief, leastStep: 1);

    public static Scale LogCounts(string label, long largest)
    {
        var ticks = new List<(double, string)>();
        for (long power = 1; power <= largest; power *= largest > 10_000_000 ? 100 : 10)
        {
            ticks.Add((power, Prose.Brief(power)));
        }

        return new($"{label} (log scale)", 0.5, Math.Max(1, largest) * 1.5, ticks, IsLog: true);
    }

    /// <summary>A log scale with room round two positive values, and at least two ticks.</summary>
    public static Scale Log(string label, double least, double most)
    {
        double low = Math.Max(least, 1e-6), high = Math.Max(most, low), room = Math.Max(1.25, Math.Sqrt(5 * low / high));
        var (from, to, ticks) = (low / room, high * room, new List<(double At, string Text)>());
        for (double at = RoundStep(from); at <= to; at = RoundStep(at * 1.5))
        {
            ticks.Add((at, at < 1000 ? $"{at:0.#######}" : Prose.Brief(at)));
        }

        var shown = ticks.Count > 8 ? ticks.FindAll(tick => tick.Text.Contains('1', StringComparison.Ordinal)) : ticks;
        return new(label, from, to, shown, IsLog: true);
    }

    /// <summary>
    /// A scale of time, in Julian years; or for a short span in days from a round MJD. Its values are days since J2010.0.
    /// </summary>
    public static Scale Time(double start, double end)
    {
        bool years = end - start > 300;
        double zero = years ? MissionTime.FromJulianYear(0) : Math.Floor(start), unit = years ? MissionTime.DaysPerYear : 1;
        var shown = Linear(
            years ? "Year" : $"Days after MJD {zero + MissionTime.MjdAtZero}", (start - zero) / unit, (end - zero) / unit);
        return new(shown.Label, start, end, [.. shown.Ticks.Select(tick => (zero + tick.At * unit, tick.Text))]);
    }

    /// <summary>Offsets in arcseconds, labelled in the unit that suits them. East is to the left, as on the sky.</summary>
    public static Scale Offset(string direction, double fromArcsec, double toArcsec)
    {
        var (unit, arcsec) = Math.Abs(toArcsec - fromArcsec) switch
        {
            > 10_800 => ("degrees", 3600),
            > 300 => ("arcmin", 60),
            >= 0.5 => ("arcsec", 1),
            _ => ("mas", 0.001),
        };
        var shown = Linear($"{direction} ({unit})", fromArcsec / arcsec, toArcsec / arcsec);
        return new(shown.Label, fromArcsec, toArcsec, [.. shown.Ticks.Select(tick => (tick.At * arcsec, tick.Text))]);
    }

    /// <summary>0 at the start of the axis, and 1 at its end.</summary>
    public double Share(double value) =>
        IsLog ? PortableMath.Log(Math.Max(value, From) / From) / PortableMath.Log(To / From) : (value - From) / (To - From);
}
