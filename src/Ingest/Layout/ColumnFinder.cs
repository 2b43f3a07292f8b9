using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Settles the units of our columns in one file, and gathers the choices to read it with.</summary>
internal sealed class ColumnFinder(Headers headers)
{
    public Headers Headers => headers;

    public TableFile Table => headers.Table;

    public List<ColumnChoice> Choices { get; } = [];

    /// <summary>Our name for each choice, or its header where it is none of ours.</summary>
    public List<string> Names { get; } = [];

    // Each of these gives the column's number in the batches, or −1 where the file lacks it.
    public int Choose(string name, CellKind kind) => Add(name, index => new(index, kind));

    public int Identifier(string name) => Add(name, ColumnChoice.Identifier);

    public int Degrees(string name, Func<ReadOnlySpan<byte>, double>? spelled = null) =>
        Add(name, index => new(index, CellKind.Real)
        {
            Scale = Size(name, Units.Mas, "deg") / Units.Mas("deg")!.Value,
            Spelled = spelled,
        });

    public int Mas(string name) => Add(name, index => new(index, CellKind.Real) { Scale = Size(name, Units.Mas, "mas") });

    public int MasPerYear(string name) =>
        Add(name, index => new(index, CellKind.Real) { Scale = Size(name, Units.MasPerYear, "mas/yr") });

    public int Magnitude(string name) =>
        Add(name, index => new(index, CellKind.Real) { Scale = Size(name, Units.Magnitudes, "mag") });

    public int JulianYear(string name) => Add(name, index => new(index, CellKind.Real) { Spelled = DateText.JulianYear });

    public int Add(string name, ColumnChoice choice)
    {
        Names.Add(name);
        Choices.Add(choice);
        return Choices.Count - 1;
    }

    public (int Ra, int Dec) Position()
    {
        Require("ra");
        Require("dec");
        bool degrees = UnitOf("ra") is { } unit
            ? Units.Mas(unit) == Units.Mas("deg")
            : ColumnNames.Bare(headers.HeaderOf("ra")) is "radeg" or "glon";
        return (Degrees("ra", degrees ? Sexagesimal.Degrees : Sexagesimal.Hours), Degrees("dec", Sexagesimal.Declination));
    }

    public void Require(string name)
    {
        if (!headers.Has(name))
        {
            throw headers.Missing(name);
        }
    }

    /// <summary>What the user says, else what the file declares, else what its survey is known to use.</summary>
    public string? UnitOf(string name) =>
        headers.GivenUnit(name)
            ?? (Units.IsStated(headers[name].Unit) ? headers[name].Unit : null)
            ?? SurveyColumns.UnitOf(headers.Profile, headers.HeaderOf(name));

    public InputException Unconvertible(string name, string unit, string usual) => new(
        $"{Table.Path}, column {headers[name].Name}: the unit '{TextEncoding.Excerpt(unit)}' cannot be converted to {usual}. "
        + $"Say what it is with {headers.Option(name + InputLayout.UnitSuffix, usual)}.");

    private int Add(string name, Func<int, ColumnChoice> choose) =>
        headers.Has(name) ? Add(name, choose(headers.IndexOf(name))) : -1;

    private double Size(string name, Func<string, double?> sizeOf, string usual) =>
        sizeOf(UnitOf(name) ?? usual) ?? throw Unconvertible(name, UnitOf(name)!, usual);
}
