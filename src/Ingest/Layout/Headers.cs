using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>
/// Tells which of a file's columns is each of ours: the one that the user named, else the one of our name, else of its survey's
/// name, else of a usual name.
/// </summary>
internal sealed class Headers
{
    private static readonly string[] TimeNames = ["time", "mjd", "jd"];

    private readonly TableFile table;
    private readonly string profile;
    private readonly bool catalogue;
    private readonly Dictionary<string, string> given;
    private readonly Dictionary<string, int> found = [];

    /// <summary>Such as "lightcurve.", where the times are in a struct. Its members come before the columns beside it.</summary>
    private readonly string[] scopes = [""];

    public Headers(TableFile table, string profile, IReadOnlyDictionary<string, string> columns, bool catalogue = false)
    {
        (this.table, this.profile, this.catalogue) = (table, profile, catalogue);
        given = columns.GroupBy(pair => pair.Key.Trim().ToLowerInvariant())
            .ToDictionary(same => same.Key, same => same.Last().Value);
        if (!catalogue && table.Columns.Any(column => column.Name.Contains('.')) && StructOfTimes() is { } scope)
        {
            scopes = [scope, ""];
        }
    }

    public TableFile Table => table;

    public string Profile => profile;

    /// <summary>
    /// Those of time, mjd and jd that the file has, and first the one to read it by. If the user named one, only that.
    /// </summary>
    public IEnumerable<string> Times => TimeNames.FirstOrDefault(given.ContainsKey) is { } named
        ? [named]
        : TimeNames.Where(Has).OrderBy(name => HasHeader(name) ? 0 : name == "time" ? 2 : 1);

    public InputColumn this[string name] => table.Columns[IndexOf(name)];

    public bool Has(string name) => IndexOf(name) >= 0;

    public bool HasHeader(string header) => scopes.Any(scope => table.Has(scope + header));

    public bool IsHeaded(string name, string header) => Has(name) && ColumnNames.Same(HeaderOf(name), header);

    /// <summary>Without the name of the struct that holds the times; "" if the file lacks the column.</summary>
    public string HeaderOf(string name) =>
        !Has(name)
            ? ""
            : this[name].Name[scopes.First(scope => this[name].Name.StartsWith(scope, StringComparison.Ordinal)).Length..];

    /// <summary>Whether the user said which column it is.</summary>
    public bool IsNamed(string name) => GivenFor(name) is { } header && Has(name) && Named(header) == IndexOf(name);

    public int IndexOf(string name) => found.TryGetValue(name, out int index) ? index : found[name] = Find(name);

    /// <summary>The unit that the user gave for a column.</summary>
    public string? GivenUnit(string name)
    {
        bool meantForDetections = catalogue && InputLayout.DetectionNames.Contains(name)
            && !(given.TryGetValue(name, out string? header) && ColumnNames.Same(header, this[name].Name));
        return (catalogue ? given.GetValueOrDefault(InputLayout.CataloguePrefix + name + InputLayout.UnitSuffix) : null)
            ?? (meantForDetections ? null : given.GetValueOrDefault(name + InputLayout.UnitSuffix));
    }

    public InputException Missing(string name, string? wanted = null) =>
        new($"{table.Path} has no column {wanted ?? name}. Its columns are: {table.ColumnList}. Name the right one with "
            + $"{Advice(name)}.");

    /// <summary>The option that would name a column, with our best guess at its header.</summary>
    public string Advice(string name)
    {
        var (meant, header) = HeaderGuess.For(name, table.Columns);
        return Option(meant, header);
    }

    /// <summary>Such as --column catalogue.ra.unit=deg.</summary>
    public string Option(string key, string value)
    {
        string prefix = catalogue && InputLayout.DetectionNames.Contains(key.Split('.')[0]) ? InputLayout.CataloguePrefix : "";
        bool plain = value.All(letter => char.IsLetterOrDigit(letter) || "_-./+".Contains(letter));
        return plain ? $"--column {prefix}{key}={value}" : $"--column {prefix}{key}=\"{value}\"";
    }

    private static int First(IEnumerable<int> indices) => indices.FirstOrDefault(index => index >= 0, -1);

    private string? GivenFor(string name) =>
        (catalogue ? given.GetValueOrDefault(InputLayout.CataloguePrefix + name) : null) ?? given.GetValueOrDefault(name);

    /// <summary>Astropy stores a Time named X as X.jd1 and X.jd2.</summary>
    public int Named(string header) =>
        First(scopes.Reverse().SelectMany(scope => new[] { header, ColumnNames.FromHeading(header).Name, $"{header}.jd1" }
            .Select(spelling => table.IndexOfHeader(scope + spelling))));

    private int Find(string name)
    {
        if (GivenFor(name) is { } header)
        {
            if (Named(header) is >= 0 and int index)
            {
                return index;
            }

            // A catalogue need not have a header that was given for the detections, or for an earlier cycle's catalogue.
            bool shared = !given.ContainsKey(InputLayout.CataloguePrefix + name) && InputLayout.DetectionNames.Contains(name);
            if (!catalogue || !(shared || table.Has(name)))
            {
                throw new InputException(
                    $"{table.Path} has no column {header}, which was given for {name}. Its columns are: {table.ColumnList}. "
                    + $"Name the right one with {Advice(name)}.");
            }
        }

        string[] own = [table.PositionHeaders.GetValueOrDefault(name, name), name, .. SurveyColumns.HeadersOf(profile, name)];
        return First(scopes.SelectMany(scope => own.Select(known => table.IndexOf(scope + known)).Concat(Usual(name, scope))));
    }

    private IEnumerable<int> Usual(string name, string scope)
    {
        // A position is not put together from two pairs of columns.
        string? dec = name == "ra" && GivenFor("dec") is { } header && Named(header) >= 0 ? header : null;
        var members = table.Columns.Index().Where(column => column.Item.Name.StartsWith(scope, StringComparison.Ordinal))
            .Select(column =>
                (column.Index, Item: scope == "" ? column.Item : column.Item with { Name = column.Item.Name[scope.Length..] }))
            .Where(column => dec is null || UsualHeaders.IsPair(column.Item.Name, dec))
            .ToList();
        foreach (var test in UsualHeaders.TestsFor(name, HeaderOf))
        {
            var passed = members.FindAll(column => test(column.Item));
            if (passed.Count == 1 || (passed.Count > 1 && name == "jd"))
            {
                yield return passed[0].Index;
            }

            if (passed.Count > 0)
            {
                yield break;
            }
        }
    }

    private string? StructOfTimes()
    {
        string? named = TimeNames.Select(given.GetValueOrDefault).OfType<string>().FirstOrDefault();
        var tests = TimeNames.SelectMany(name => UsualHeaders.TestsFor(name, _ => "")).ToList();
        var structs = table.Columns.Where(column => !column.Name.EndsWith(".jd1", StringComparison.Ordinal))
            .Select(column => (column.Name, Dot: Units.OriginJd(column.Name) is null ? column.Name.LastIndexOf('.') + 1 : 0))
            .Where(column => column.Name[column.Dot..] is var leaf && (named is null
                ? TimeNames.Contains(ColumnNames.Normalize(leaf)) || tests.Exists(test => test(new(leaf)))
                : ColumnNames.Same(column.Name, named) || ColumnNames.Same(leaf, named)))
            .Select(column => column.Name[..column.Dot]).Distinct().ToList();
        return structs is [not "" and var sole] ? sole : null;
    }
}
