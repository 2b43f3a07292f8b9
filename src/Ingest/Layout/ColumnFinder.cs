using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Finds our columns in one file, settles their units, and gathers the choices to read it with.</summary>
internal sealed class ColumnFinder(
    TableFile table, string profile, IReadOnlyDictionary<string, string> columns, bool catalogue = false)
{
    private static readonly string[] TimeNames = ["time", "mjd", "jd"];

    private readonly Dictionary<string, string> given = columns.GroupBy(pair => pair.Key.Trim().ToLowerInvariant())
        .ToDictionary(same => same.Key, same => same.Last().Value);

    public List<ColumnChoice> Choices { get; } = [];

    /// <summary>Which of time, mjd and jd the file is read by: the one that the user named, else the first that it has.</summary>
    public string? TimeName => TimeNames.FirstOrDefault(given.ContainsKey) ?? TimeNames.FirstOrDefault(Has);

    public bool Has(string name) => IndexOf(name) >= 0;

    public string HeaderOf(string name) => table.Columns[IndexOf(name)].Name;

    public bool IsHeaded(string name, string header) => Has(name) && ColumnNames.Same(HeaderOf(name), header);

    // Each of these gives the column's number in the batches, or −1 where the file lacks it.
    public int Choose(string name, CellKind kind) => Add(name, index => new(index, kind));

    public int Degrees(string name, Func<ReadOnlySpan<byte>, double>? spelled = null) =>
        Add(name, index => new(index, CellKind.Real)
        {
            Scale = Size(name, Units.Mas, "deg") / Units.Mas("deg")!.Value,
            Spelled = spelled,
        });

    public int Mas(string name) => Add(name, index => new(index, CellKind.Real) { Scale = Size(name, Units.Mas, "mas") });

    public int MasPerYear(string name) =>
        Add(name, index => new(index, CellKind.Real) { Scale = Size(name, Units.MasPerYear, "mas/yr") });

    public int JulianYear(string name) => Add(name, index => new(index, CellKind.Real) { Spelled = DateText.JulianYear });

    /// <summary>In the engine's time, whatever the column counts in and from.</summary>
    public int Time(string name) => Add(name, index =>
    {
        double days = Size(name, Units.Days, "d");
        string? unit = UnitOf(name)?.Trim().ToLowerInvariant();
        double originJd = (unit is "mjd" or "jd" ? unit : name) switch
        {
            "mjd" => InputColumn.MjdOriginJd,
            "jd" => 0,
            _ => MissionTime.JulianDateAtZero,
        };
        double offset = (table.Columns[index].TimeOriginJd ?? originJd) - MissionTime.JulianDateAtZero;
        return new(index, CellKind.Real) { Scale = days, Offset = offset, Spelled = DateText.Time };
    });

    public (int Ra, int Dec) Position()
    {
        Require("ra");
        Require("dec");
        return (Degrees("ra", Sexagesimal.RightAscension), Degrees("dec", Sexagesimal.Declination));
    }

    public void Require(string name)
    {
        if (!Has(name))
        {
            throw Missing(name);
        }
    }

    public InputException Missing(string name, string? wanted = null) =>
        new($"{table.Path} has no column {wanted ?? name}. Its columns are: {table.ColumnList}. Name the right one with {Advice(name)}.");

    /// <summary>The option that would name a column, with our best guess at its header.</summary>
    public string Advice(string name)
    {
        var (meant, header) = HeaderGuess.For(name, table.Columns);
        string prefix = catalogue && InputLayout.DetectionNames.Contains(name) ? InputLayout.CataloguePrefix : "";
        return $"--column {prefix}{meant}={header}";
    }

    private int Add(string name, Func<int, ColumnChoice> choose)
    {
        if (!Has(name))
        {
            return -1;
        }

        Choices.Add(choose(IndexOf(name)));
        return Choices.Count - 1;
    }

    private int IndexOf(string name)
    {
        bool own = catalogue && given.ContainsKey(InputLayout.CataloguePrefix + name);
        if (given.TryGetValue(own ? InputLayout.CataloguePrefix + name : name, out string? header))
        {
            int index = table.IndexOf(table.Has(header) ? header : ColumnNames.FromHeading(header).Name);
            if (index >= 0)
            {
                return index;
            }

            // A catalogue need not have a header that was given for the detections, or for an earlier cycle's catalogue.
            if (!catalogue || (!table.Has(name) && (own || !InputLayout.DetectionNames.Contains(name))))
            {
                throw new InputException(
                    $"{table.Path} has no column {header}, which was given for {name}. Its columns are: {table.ColumnList}. "
                    + $"Name the right one with {Advice(name)}.");
            }
        }

        return SurveyColumns.HeadersOf(profile, name).Prepend(name).Prepend(table.PositionHeaders.GetValueOrDefault(name, name))
            .Select(table.IndexOf).FirstOrDefault(index => index >= 0, -1);
    }

    /// <summary>What the user says, else what the file declares, else what its survey is known to use.</summary>
    private string? UnitOf(string name)
    {
        var column = table.Columns[IndexOf(name)];
        bool meantForDetections = catalogue && InputLayout.DetectionNames.Contains(name)
            && !(given.TryGetValue(name, out string? header) && ColumnNames.Same(header, column.Name));
        return (catalogue ? given.GetValueOrDefault(InputLayout.CataloguePrefix + name + InputLayout.UnitSuffix) : null)
            ?? (meantForDetections ? null : given.GetValueOrDefault(name + InputLayout.UnitSuffix))
            ?? (column.Unit?.Trim(' ', '-', '?').ToLowerInvariant() is null or "" or "null" or "none" or "unknown" ? null : column.Unit)
            ?? SurveyColumns.UnitOf(column.Name);
    }

    private double Size(string name, Func<string, double?> sizeOf, string usual) =>
        sizeOf(UnitOf(name) ?? usual) ?? throw new InputException(
            $"{table.Path}, column {HeaderOf(name)}: the unit '{TextEncoding.Excerpt(UnitOf(name)!)}' "
            + $"cannot be converted to {usual}. "
            + $"Say what it is with --column "
            + $"{(catalogue ? InputLayout.CataloguePrefix : "")}{name}{InputLayout.UnitSuffix}={usual}.");
}
