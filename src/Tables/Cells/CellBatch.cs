using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Some rows of a file: the chosen columns, numbered in the order chosen, and where each row came from.</summary>
/// <param name="unit">What places are counted in: "line" or "row".</param>
public sealed class CellBatch(
    TableFile file, IReadOnlyList<ColumnChoice> choices, int capacity, string unit, byte point = (byte)'.')
    : IDisposable
{
    private readonly PooledList<long> places = new(capacity);

    public CellColumn[] Columns { get; set; } = [.. choices.Select(choice => new CellColumn(file.Path, choice, capacity, point))];

    /// <summary>The table whose columns the choices number.</summary>
    public TableFile File { get; set; } = file;

    public string Unit => unit;

    public int Rows => places.Count;

    /// <summary>By row, why its cells cannot be trusted to lie in their columns.</summary>
    public Dictionary<int, string> BrokenRows { get; } = [];

    /// <summary>The rows that repeat an earlier report, as an alert's history does.</summary>
    public List<int> CopiedRows { get; } = [];

    public ReadOnlySpan<long> Longs(int column) => Columns[column].Longs;

    public ReadOnlySpan<double> Doubles(int column) => Columns[column].Doubles;

    /// <summary>The reals of a column that the file may lack, which is then numbered −1 and has none.</summary>
    public ReadOnlySpan<double> Optional(int column) => column < 0 ? [] : Doubles(column);

    /// <summary>NaN where the file lacks the column.</summary>
    public double Real(int column, int row) => column < 0 ? double.NaN : Doubles(column)[row];

    /// <summary>Empty where the file lacks the column.</summary>
    public ReadOnlySpan<byte> Utf8Text(int column, int row) => column < 0 ? [] : Columns[column].Utf8Text(row);

    public string Text(int column, int row) => Encoding.UTF8.GetString(Columns[column].Utf8Text(row));

    /// <summary>Such as "a.csv, line 12".</summary>
    public string Place(int row) => $"{File.Path}, {unit} {places[row]}";

    public string Place(int row, int column) =>
        $"{Place(row)}, column {TextEncoding.Excerpt(File.Columns[Columns[column].Index].Name)}";

    public long PlaceNumber(int row) => places[row];

    /// <summary>Counts a row whose cells have been added.</summary>
    public void EndRow(long place) => places.Add(place);

    public void EndRows(long firstPlace, int count)
    {
        for (int row = 0; row < count; row++)
        {
            places.Add(firstPlace + row);
        }
    }

    /// <summary>For each of the file's columns, those of the batch that take its cells: most often none or one.</summary>
    public CellColumn[][] ColumnsByIndex()
    {
        var targets = new CellColumn[File.Columns.Count][];
        Array.Fill(targets, []);
        Array.ForEach(Columns, column => targets[column.Index] = [.. targets[column.Index], column]);
        return targets;
    }

    /// <summary>The place of a cell that is null or unreadable, what it holds, and what was expected.</summary>
    public string Complaint(int row, int column, string? expected = null)
    {
        var kind = Columns[column].Kind;
        expected ??= kind switch { CellKind.Integer => "a 64-bit integer", CellKind.Flag => "true or false", _ => "a number" };
        if (!Columns[column].Unreadable.TryGetValue(row, out string? text))
        {
            return $"{Place(row, column)}: there is no value, where {expected} is expected.";
        }

        string start = $"{Place(row, column)}: '{TextEncoding.Excerpt(text)}'";
        return NumberSpellings.IsAmbiguous(Encoding.UTF8.GetBytes(text), point)
            ? $"{start} is ambiguous: its mark may stand for decimals or for thousands. Save the file with one decimal mark, "
                + "and no other."
            : kind != CellKind.Integer || !IsDamagedInteger(row, column) ? $"{start} is not {expected}."
            : $"{start} is an identifier that has been through floating point and lost digits. A spreadsheet is the likely "
                + "cause, or a float column in pandas. Go back to the original file, and keep this column as text or as "
                + "64-bit integers.";
    }

    /// <summary>Whether a cell that should be an integer is some other number.</summary>
    public bool IsDamagedInteger(int row, int column) =>
        Columns[column].Unreadable.TryGetValue(row, out string? text)
        && double.IsFinite(NumberSpellings.ReadReal(Encoding.UTF8.GetBytes(text), point));

    /// <summary>Refuses the file at the first row that is broken, or has an unreadable cell.</summary>
    public void RefuseFaults()
    {
        var faults = BrokenRows.Keys.Select(row => (Row: row, Column: -1))
            .Concat(Columns.SelectMany((cells, column) => cells.Unreadable.Keys.Select(row => (Row: row, Column: column))));
        if (faults.Any())
        {
            var (row, column) = faults.Min();
            throw new InputException(column < 0 ? $"{Place(row)}: {BrokenRows[row]}." : Complaint(row, column));
        }
    }

    public void Dispose()
    {
        places.Dispose();
        Array.ForEach(Columns, column => column.Dispose());
    }
}
