namespace Gaia.Xm.Tables;

/// <summary>The line of units that VizieR and many people put under the names, sometimes as a comment.</summary>
internal static class UnitsLine
{
    /// <summary>A unit or null for each cell; null if the line is something else.</summary>
    public static List<string?>? Read(CsvDialect dialect, ReadOnlySpan<byte> line, IReadOnlyList<InputColumn> named)
    {
        int columns = named.Count;
        bool comment = CsvDialect.IsComment(line);
        var cells = dialect.Split(comment ? line.TrimStart("# "u8) : line)
            .ConvertAll(cell => cell is ['[' or '(', .. var inner, ']' or ')'] ? inner : cell);
        while (cells.Count > columns && cells[^1] == "")
        {
            cells.RemoveAt(cells.Count - 1);
        }

        // One letter, such as the band y, does not make a row's missing values into units.
        int known = cells.Count(Units.IsKnown);
        return cells.Count <= columns && cells.Exists(cell => cell.Length > 1 && Units.IsKnown(cell)) && !cells.Exists(IsValue)
            && (!comment || (cells.Count == columns && known > 1))
            && !cells.TrueForAll(cell => cell == "" || named.Any(column => ColumnNames.Same(column.Name, cell)))
            ? cells.ConvertAll(cell => Units.IsStated(cell) ? cell : null)
            : null;
    }

    /// <summary>Names such as mjd and mag are units too, but no header has a column named deg.</summary>
    public static bool IsNoHeader(List<string> cells) =>
        cells.Count(cell => cell.Trim('(', ')') is { Length: > 2 } unit && Units.Mas(unit) is not null) >= 2
        && 2 * cells.Count(cell => Units.IsKnown(cell.Trim('(', ')'))) > cells.Count(Units.IsStated);

    /// <summary>A number, a date or an angle; not a unit with a factor, such as 10-3Jy.</summary>
    private static bool IsValue(string cell) =>
        cell.TrimStart('-', '+', '.') is [>= '0' and <= '9', ..] && !Units.IsKnown(cell)
        && (cell.Count(char.IsAsciiDigit) > 5 || !cell.Any(letter => char.IsAsciiLetter(letter) && letter is not ('e' or 'E')));
}
