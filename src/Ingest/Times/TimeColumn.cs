using System.Text.RegularExpressions;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>A column of times, read in the engine's time whatever it counts in and from.</summary>
internal sealed partial class TimeColumn
{
    private readonly int fraction;
    private readonly double scale, offset, earliest;

    /// <summary>
    /// What is taken off a time that lies beyond 2100 since it is whole after all: a year where years since 2010 were expected,
    /// or a Julian date to which VizieR has restored what the authors took off.
    /// </summary>
    private readonly double overshoot;

    public TimeColumn(ColumnFinder columns, string name)
    {
        var (headers, column) = (columns.Headers, columns.Headers[name]);
        (Name, Header) = (name, TextEncoding.Excerpt(column.Name));
        var (origin, unit, reduced) = Declared(columns, column);
        bool revolutions = Units.IsRevolutions(unit ?? "");
        scale = revolutions ? 0.25 : Units.Days(unit ?? "d") ?? throw columns.Unconvertible(name, unit!, "d");
        offset = revolutions ? MissionTime.FromRevolutions(0) : (origin - MissionTime.JulianDateAtZero) ?? 0;
        bool years = origin is null && scale == MissionTime.DaysPerYear, mjd = origin == InputColumn.MjdOriginJd;
        overshoot = years ? -MissionTime.FromJulianYear(0) : reduced && !mjd ? origin!.Value : 0;

        // An MJD of 0, −1 or −999 is a missing one.
        earliest = mjd ? Math.BitIncrement(offset) : MissionTime.Earliest;
        Doubt = headers.GivenUnit(name) is not null ? TimeDoubt.None
            : mjd ? TimeDoubt.ReducedMjd
            : origin is not null || offset != 0 ? TimeDoubt.None
            : unit is null ? TimeDoubt.NoUnit
            : scale < 1 ? TimeDoubt.NoOrigin
            : TimeDoubt.None;
        var choice = new ColumnChoice(headers.IndexOf(name), CellKind.Real) { Scale = scale };
        Number = columns.Add(name, choice with { Offset = offset, Spelled = column.IsArray ? InParts : DateText.Time });
        string? second = UsualHeaders.FractionOf(column.Name);
        int index = second is null
            ? -1
            : columns.Table.Columns.ToList().FindIndex(other => ColumnNames.Bare(other.Name) == second);
        fraction = index < 0 ? -1 : columns.Add(name, choice with { Index = index });
    }

    public string Name { get; }

    public string Header { get; }

    /// <summary>Its number in the batches.</summary>
    public int Number { get; }

    public TimeDoubt Doubt { get; }

    public ReadOnlySpan<double> In(CellBatch cells)
    {
        if (fraction < 0 && overshoot == 0)
        {
            return cells.Doubles(Number);
        }

        double[] times = [.. cells.Doubles(Number)];
        for (int i = 0; i < times.Length; i++)
        {
            times[i] -= times[i] > MissionTime.Latest ? overshoot : 0;

            // Two whole dates, such as an exposure's start and end, are not one date's parts.
            double sum = times[i] + (fraction < 0 ? 0 : cells.Doubles(fraction)[i]);
            times[i] = sum > MissionTime.Latest ? times[i] : sum;
        }

        return times;
    }

    public bool IsUsable(double time) => time >= earliest && time <= MissionTime.Latest;

    /// <summary>What a time that is not usable may be instead, and what to give if so.</summary>
    public string Advice(double time)
    {
        double written = (time - offset) / scale;
        string unit = $"--column {Name}{InputLayout.UnitSuffix}";
        return written switch
        {
            > 2_396_000 and < 2_489_000 => $"It looks like a Julian date: give --column jd={Header}.",
            > 15_000 and < 89_000 => $"It looks like a modified Julian date: give --column mjd={Header}. For JD − 2400000, give "
                + $"{unit}=JD-2400000; and save a spreadsheet's serial date as 2024-02-01T12:00:00.",
            > 0 and <= 15_000 when Name == "jd" =>
                $"It looks like a reduced Julian date: say what was taken off, as in {unit}=JD-2450000.",
            _ => "The column time counts days since J2010.0; mjd and jd are Julian dates.",
        };
    }

    /// <summary>The origin that a header such as hmjd or HJD-2450000 gives, or else the column's description.</summary>
    private static double? Reduction(string header, string? description) =>
        Units.OriginJd(header) is > 0 and double origin ? origin : Units.OriginJd(Reduced().Match(description ?? "").Value);

    [GeneratedRegex(@"\b[HB]?M?JD\w{0,4}\s*[-−]\s*[0-9]{5,7}(\.[0-9]+)?")]
    private static partial Regex Reduced();

    /// <summary>By the user, by the column, by its words, by the file for all its times, and last by our name for it.</summary>
    private (double? OriginJd, string? Unit, bool Reduced) Declared(ColumnFinder columns, InputColumn column)
    {
        var (headers, unit) = (columns.Headers, columns.UnitOf(Name));
        double? declared = Units.OriginJd(headers.GivenUnit(Name) ?? "") ?? column.TimeOriginJd ?? Units.OriginJd(unit ?? "");
        double? reduced = declared is null ? Reduction(headers.HeaderOf(Name), column.Description) : null;
        bool dated = Name is "mjd" or "jd" || (declared ?? reduced) is not null;
        var clock = column.TimeOriginJd is not null || !dated ? column.Clock : null;
        if (unit is null && clock is { IsUnitAssumed: true })
        {
            columns.Table.Warnings.Add(
                $"{columns.Table.Path}, column {Header}: no unit is declared, so the times are taken for seconds, as the FITS "
                + $"standard says. If they are days, give {headers.Option(Name + InputLayout.UnitSuffix, "d")}.");
        }

        double? named = Name == "mjd" ? InputColumn.MjdOriginJd
            : Name == "jd" || column.Name.EndsWith("jd1", StringComparison.Ordinal) ? 0
            : null;
        return (declared ?? reduced ?? clock?.OriginJd ?? named, unit ?? clock?.Unit, reduced is not null);
    }

    /// <summary>A date, or one time as an array of two numbers that are to be added.</summary>
    private double InParts(ReadOnlySpan<byte> text)
    {
        using var parts = new CellColumn(Header, new(0, CellKind.Real), 2);
        ArrayText.Split(text, parts);
        return parts.Doubles is [var whole, var rest] && whole + rest is var sum and not double.NaN
            ? sum * scale + offset
            : DateText.Time(text);
    }
}
