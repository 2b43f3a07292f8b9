using System.Text;

namespace Gaia.Xm.Tables;

/// <summary>How a delimited file is written. A quote counts only at the start of a cell, so that 12" is plain text.</summary>
/// <param name="Delimiter">A space stands for any run of blanks.</param>
/// <param name="Point">The decimal mark.</param>
internal readonly record struct CsvDialect(byte Delimiter, byte Point = (byte)'.')
{
    private const byte Quote = (byte)'"', LineEnd = (byte)'\n';

    /// <summary>Whether a line starts with #, other than as a spreadsheet's #N/A or #VALUE! does.</summary>
    public static bool IsComment(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \t"u8) is [(byte)'#', .. var rest]
        && !(rest.StartsWith("N/A"u8) || rest.StartsWith("VALUE!"u8) || rest.StartsWith("REF!"u8) || rest.StartsWith("NUM!"u8)
            || rest.StartsWith("DIV/0!"u8) || rest.StartsWith("NAME?"u8));

    /// <summary>Whether a line is blank, holds only empty cells, or is a rule of dashes or a fence of backticks.</summary>
    public static bool IsEmpty(ReadOnlySpan<byte> line) => line.Trim(" \t\r,;|\"-=+`:"u8).IsEmpty;

    /// <summary>Finds the cell that starts at a place, and gives the place of the delimiter or line end after it.</summary>
    /// <param name="cell">Its content, in which any quotes are still doubled.</param>
    /// <returns>−1 if a quote is never closed.</returns>
    public int NextCell(ReadOnlySpan<byte> text, int at, out ReadOnlySpan<byte> cell, out bool quoted)
    {
        while (at < text.Length && IsPadding(text[at]))
        {
            at++;
        }

        quoted = at < text.Length && text[at] == Quote;
        int from = quoted ? ClosingQuote(text, at) : at;
        if (from < 0)
        {
            cell = [];
            return -1;
        }

        int length = Delimiter == ' ' ? text[from..].IndexOfAny(" \t\n"u8) : text[from..].IndexOfAny(Delimiter, LineEnd);
        int end = length < 0 ? text.Length : from + length;

        // With text after its closing quote, a cell is taken as it stands.
        quoted = quoted && text[(from + 1)..end].Trim(" \t\r"u8).IsEmpty;
        cell = quoted ? text[(at + 1)..from] : text[at..end];
        return end;
    }

    /// <summary>The cells of one line, trimmed.</summary>
    public List<string> Split(ReadOnlySpan<byte> line)
    {
        var cells = new List<string>();
        line = Delimiter == ' ' ? line[Ascii.Trim(line)] : line;
        for (int at = 0; at <= line.Length && cells.Count <= Limits.Columns; at++)
        {
            if ((at = NextCell(line, at, out var cell, out bool quoted)) < 0)
            {
                break;
            }

            string text = TextEncoding.Decode(cell).Trim();
            cells.Add(quoted ? text.Replace("\"\"", "\"", StringComparison.Ordinal) : text);
        }

        return cells;
    }

    /// <summary>The length up to the last line end that lies outside quotes.</summary>
    public int WholeRows(ReadOnlySpan<byte> text)
    {
        for (int at = 0, rowStart = 0; ;)
        {
            int gap = text[at..].IndexOf(Quote), quote = gap < 0 ? text.Length : at + gap;
            rowStart = text[at..quote].LastIndexOf(LineEnd) is >= 0 and int last ? at + last + 1 : rowStart;
            if (gap < 0)
            {
                return rowStart;
            }

            at = 1 + (StartsCell(text, quote) && !IsComment(text[rowStart..]) ? ClosingQuote(text, quote) : quote);
            if (at == 0)
            {
                return rowStart;
            }
        }
    }

    private static int ClosingQuote(ReadOnlySpan<byte> text, int opening)
    {
        for (int at = opening + 1; text[at..].IndexOf(Quote) is >= 0 and int gap; at += gap + 2)
        {
            if (at + gap + 1 == text.Length || text[at + gap + 1] != Quote)
            {
                return at + gap;
            }
        }

        return -1;
    }

    private bool IsPadding(byte letter) => letter == ' ' || (letter == '\t' && Delimiter != '\t');

    private bool StartsCell(ReadOnlySpan<byte> text, int at)
    {
        int before = at - 1;
        while (before >= 0 && IsPadding(text[before]))
        {
            before--;
        }

        return before < 0 || text[before] == Delimiter || text[before] == LineEnd || (Delimiter == ' ' && before < at - 1);
    }
}
