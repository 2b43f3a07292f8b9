using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>What the files of one segment or catalogue carry. It numbers their columns, and learns their types.</summary>
/// <param name="wanted">The user's headers, or <see cref="All"/>.</param>
/// <param name="earlier">The columns of earlier segments, whose units hold.</param>
public sealed class CarriedInput(IReadOnlyList<string> wanted, IReadOnlyList<CarriedColumn> earlier)
{
    public const string All = "all";

    /// <summary>Some formats pad every cell to the longest of its column.</summary>
    public const int MostBytes = 1 << 16;

    /// <summary>The result has these anyway.</summary>
    private static readonly string[] Given = ["transit_id", "transit_name", "time", "ra", "dec", "mag", "band", "mag_error"];

    private readonly List<CarriedColumn> columns = [CarriedColumn.Names];

    public CarriedInput()
        : this([], [])
    {
    }

    public CarriedColumn[] Columns => [.. columns];

    /// <summary>Those of the batch last read, row for row; null if it has none. Whoever takes them disposes them.</summary>
    public CarriedRows? Latest { get; set; }

    /// <summary>The columns to read of one file: the index and the number of each.</summary>
    /// <param name="isLast">No further file will come.</param>
    internal List<(int Index, int Number)> Meet(Headers headers, bool isLast)
    {
        var (table, found) = (headers.Table, new List<(int, int)>());
        var asked = wanted.Contains(All) ? AllOf(headers) : wanted.Select((name, place) => (name, headers.Named(name), place));
        lock (columns)
        {
            foreach (var (name, index, place) in asked.DistinctBy(column => column.Item1))
            {
                if (index >= 0)
                {
                    found.Add((index, Number(table.Columns[index], name, place, table.Path)));
                }
                else if (isLast && !columns.Exists(known => known.Name == OneLine(name)))
                {
                    throw new InputException($"--carry: {table.Path} has no column {name}. Its columns are: {table.ColumnList}.");
                }
            }
        }

        return found;
    }

    /// <summary>Takes in a column of another input, and gives its number here.</summary>
    public int Add(CarriedColumn column) => Add(column, first: 0);

    /// <summary>Forgets what cells have shown since the columns were these.</summary>
    public void Reset(CarriedColumn[] declared) => declared.CopyTo(CollectionsMarshal.AsSpan(columns));

    /// <summary>Takes in what a block's cells showed, by the columns' numbers. Any thread may call this.</summary>
    public void Note(CellTypes[] types, int[] widths, string path)
    {
        lock (columns)
        {
            for (int number = 0; number < types.Length; number++)
            {
                columns[number] = columns[number].With(columns[number] with { Types = types[number], Width = widths[number] });
            }

            if (columns.Sum(column => (long)column.Width) > MostBytes && columns.MaxBy(column => column.Width) is { } widest)
            {
                throw new InputException(
                    $"{path}: the longest cells of the carried columns add up to over the limit of {MostBytes} bytes. "
                    + (widest.Name == "" ? "An identifier" : $"One of {TextEncoding.Excerpt(widest.Name)}")
                    + $" has {widest.Width}. Shorten it, or carry fewer columns.");
            }
        }
    }

    private static IEnumerable<(string, int, int)> AllOf(Headers headers)
    {
        var given = Given.Where(name => headers.IsHeaded(name, name)).Select(headers.IndexOf).ToList();
        var uses = new Dictionary<string, int>();
        foreach (var (index, column) in headers.Table.Columns.Index())
        {
            if (!column.IsBookkeeping && !given.Contains(index))
            {
                int use = uses[column.Name] = uses.GetValueOrDefault(column.Name) + 1;
                yield return (use == 1 ? column.Name : $"{column.Name}_{use}", index, index);
            }
        }
    }

    private static string OneLine(string? text) =>
        TextEncoding.Excerpt(string.Concat((text ?? "").Select(letter => char.IsControl(letter) ? ' ' : letter)).Trim(), 1000);

    /// <summary>A unit that is not stated agrees with any, and so do two spellings of one.</summary>
    private static bool AreOneUnit(string a, string b)
    {
        return a == "" || b == "" || a == b
            || SameSize(unit => Units.Mas(unit) ?? Units.MasPerYear(unit)) || SameSize(Units.Days);

        bool SameSize(Func<string, double?> sizeOf) => sizeOf(a) is { } size && size == sizeOf(b);
    }

    private int Number(InputColumn input, string name, int place, string path)
    {
        string unit = Units.IsStated(input.Unit) ? OneLine(input.Unit) : "";
        var column = new CarriedColumn(OneLine(name), place, unit, OneLine(input.Description)) { Types = input.Types };
        var other = columns.Concat(earlier).FirstOrDefault(known => known.Name == column.Name && !AreOneUnit(known.Unit, unit));
        if (other is not null)
        {
            throw new InputException(
                $"{path}, column {column.Name}: its unit is '{unit}', and in another file it was '{other.Unit}'. Carried values "
                + "are not converted, so rename the column, or do not carry it.");
        }

        Limits.Check(columns.Count, Limits.Columns, path, "carried columns");
        return Add(column, first: 1);
    }

    private int Add(CarriedColumn column, int first)
    {
        int number = columns.FindIndex(first, known => known.Name == column.Name);
        if (number < 0)
        {
            number = columns.Count;
            columns.Add(column);
        }

        columns[number] = columns[number].With(column);
        return number;
    }
}
