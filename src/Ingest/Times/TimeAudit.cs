using Gaia.Xm.Core;

namespace Gaia.Xm.Ingest;

/// <summary>What a file leaves unsaid of its times.</summary>
internal enum TimeDoubt
{
    None,
    NoUnit,

    /// <summary>Seconds or the like, since nothing in particular.</summary>
    NoOrigin,

    /// <summary>People take 50000 off an MJD and keep its name.</summary>
    ReducedMjd,
}

/// <summary>
/// Looks at the times of a whole segment for signs that they are not what we took them for. No single row can show that, as years
/// and exposure lengths are also possible days. Any thread may add to it.
/// </summary>
internal sealed class TimeAudit
{
    private const int LongestUsualExposure = 600, LongestExposure = 3600, FewRows = 10;

    private readonly SortedDictionary<TimeDoubt, Seen> seen = [];

    /// <summary>
    /// Makes a column known, in the order of the files, so that a message names the same one on any number of threads.
    /// </summary>
    public void Meet(TimeColumn column, Headers headers, SurveyKind survey)
    {
        lock (seen)
        {
            if (!seen.ContainsKey(column.Doubt))
            {
                var others = headers.Table.Columns.Where(other => other.Name != headers[column.Name].Name);
                var (name, header) = HeaderGuess.For("time", others);
                string? rival = header == HeaderGuess.NoGuess ? null : headers.Option(name, header);
                seen[column.Doubt] =
                    new($"{headers.Table.Path}, column {column.Header}", column.Name, rival, survey == SurveyKind.Gaia);
            }
        }
    }

    public void Add(TimeDoubt doubt, ReadOnlySpan<Detection> rows)
    {
        var (least, greatest, round, count, confirmed) = (double.MaxValue, double.MinValue, true, 0, false);
        foreach (ref readonly var row in doubt == TimeDoubt.None ? [] : rows)
        {
            if (!row.IsUnplaced)
            {
                (least, greatest) = (row.Time < least ? row.Time : least, row.Time > greatest ? row.Time : greatest);
                round = round && Math.Abs(20 * row.Time - Math.Round(20 * row.Time)) < 1e-6;
                confirmed |= count == 0 && IdentifierAgrees(row);
                count++;
            }
        }

        lock (seen)
        {
            var all = seen[doubt];
            (all.Least, all.Greatest) = (Math.Min(all.Least, least), Math.Max(all.Greatest, greatest));
            (all.Round, all.Rows, all.Confirmed) = (all.Round && round, all.Rows + count, all.Confirmed || confirmed);
        }
    }

    /// <exception cref="InputException">The times are most likely misread. Where they only may be, that is a warning.</exception>
    public void Judge(Action<string> warn)
    {
        foreach (var (doubt, times) in seen.Where(pair => pair.Value is { Rows: > 0, Confirmed: false }))
        {
            switch (Suspicion(doubt, times))
            {
                case (var text, Likely: true):
                    throw new InputException($"{times.Place}: {text}");
                case (var text, Likely: false):
                    warn($"{times.Place}: {text}");
                    break;
            }
        }
    }

    private static bool IdentifierAgrees(in Detection row) =>
        GaiaTransit.Of(row.TransitId) is { IsPlausible: true } transit && Math.Abs(transit.Time - row.Time) < 1;

    private static (string Text, bool Likely)? Suspicion(TimeDoubt doubt, Seen times)
    {
        string unit = $"--column {times.Name}{InputLayout.UnitSuffix}", other = times.Rival ?? "--column mjd=HEADER";
        return (doubt, times.Least, times.Greatest) switch
        {
            (TimeDoubt.NoUnit, >= 1850, <= 2050) => (
                $"all the times lie from {times.Least:0.##} to {times.Greatest:0.##}, and look like years. If they are, give "
                + $"{unit}=yr; if they are days since J2010.0, give {unit}=d.",
                times is { IsGaia: false, Round: false, Least: >= 1950, Greatest: <= 2040 } && times.Greatest - times.Least > 1),
            (TimeDoubt.NoUnit, > 0, <= LongestExposure) when times is { Round: true, Rows: >= FewRows }
                && (times.Greatest <= LongestUsualExposure || (times.Least == times.Greatest && times.Rival is not null)) => (
                $"all the times are round numbers up to {times.Greatest}, and look like exposure lengths. If they are, name the "
                + $"time with {other}; if they are days since J2010.0, give {unit}=d.",
                times.Rival is not null),
            (TimeDoubt.NoOrigin, >= 0, <= 1) => (
                $"all the times lie within a day of an origin that is not declared, and look like exposure lengths. Name the "
                + $"time with {other}.",
                true),
            (TimeDoubt.ReducedMjd, _, < (1900 - 2010) * MissionTime.DaysPerYear) => (
                $"all the times lie before 1900. If something was taken off them, say what, as in {unit}=MJD-50000.", false),
            _ => null,
        };
    }

    /// <param name="Rival">The option that would read the time from a column that looks like one.</param>
    private sealed record Seen(string Place, string Name, string? Rival, bool IsGaia)
    {
        public double Least = double.MaxValue, Greatest = double.MinValue;
        public long Rows;

        /// <summary>All are whole twentieths, as a clock's readings are not.</summary>
        public bool Round = true;

        /// <summary>A Gaia identifier holds the same time.</summary>
        public bool Confirmed;
    }
}
