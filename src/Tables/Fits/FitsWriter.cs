using System.Globalization;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// An empty primary array and one binary table. TCOMM and TUCD, for descriptions and UCDs, are TOPCAT's convention.
/// </summary>
internal sealed class FitsWriter : TableWriter
{
    private const int LongestString = 68, MostColumns = 999;

    private readonly FileStream file;
    private readonly RowLayout layout;
    private readonly string name;
    private readonly IReadOnlyList<Column> columns;
    private long rowCount;

    public FitsWriter(string path, string name, IReadOnlyList<Column> columns)
    {
        if (columns.Count > MostColumns)
        {
            throw new InputException(
                $"{name} has {columns.Count} columns, and FITS allows {MostColumns}. Choose another --format.");
        }

        (this.name, this.columns, layout) = (name, columns, new RowLayout(columns, spellWords: true));
        file = File.Create(path);
        WriteHeaders();
    }

    public override EncodedBatch Encode(TableBatch batch) => layout.Pack(batch);

    public override void Complete()
    {
        file.Write(new byte[FitsHeader.PaddingAfter(file.Position)]);
        file.Position = 0;
        WriteHeaders();
        file.Flush();
    }

    public override void Dispose() => file.Dispose();

    protected override void Append(ReadOnlySpan<byte> bytes, int rows)
    {
        file.Write(bytes);
        rowCount += rows;
    }

    private static string Card(string keyword, IConvertible value) =>
        $"{keyword,-8}= {value.ToString(CultureInfo.InvariantCulture),20}".PadRight(FitsHeader.CardBytes);

    /// <summary>In printable ASCII. A long text goes on in CONTINUE cards (FITS Standard 4.0, Sect. 4.2.1.2).</summary>
    private static string TextCards(string keyword, string? text)
    {
        var cards = new StringBuilder();
        string start = $"{keyword,-8}= '", piece = "";
        foreach (char letter in (text ?? "").Replace("″", " arcsec", StringComparison.Ordinal))
        {
            string next = letter == '\'' ? "''" : letter is >= ' ' and <= '~' ? letter.ToString() : "?";
            if (piece.Length + next.Length >= LongestString)
            {
                cards.Append($"{start}{piece}&'".PadRight(FitsHeader.CardBytes));
                (start, piece) = ("CONTINUE  '", "");
            }

            piece += next;
        }

        return text is null ? "" : cards + $"{start}{piece,-8}'".PadRight(FitsHeader.CardBytes);
    }

    private void WriteHeaders()
    {
        WriteHeader(Card("SIMPLE", "T") + Card("BITPIX", 8) + Card("NAXIS", 0) + Card("EXTEND", "T"));
        WriteHeader(
            TextCards("XTENSION", "BINTABLE") + Card("BITPIX", 8) + Card("NAXIS", 2) + Card("NAXIS1", layout.Width)
            + Card("NAXIS2", rowCount) + Card("PCOUNT", 0) + Card("GCOUNT", 1) + Card("TFIELDS", columns.Count)
            + TextCards("EXTNAME", name) + string.Concat(columns.Select(CardsOf)) + SystemCards());
    }

    /// <summary>FITS Standard 4.0, Sects. 8.3 and 9.</summary>
    private string SystemCards() =>
        (columns.Any(column => column.Meaning == ColumnMeaning.Place) ? TextCards("RADESYS", Column.Frame) : "")
        + (columns.Any(column => column.Meaning == ColumnMeaning.Time)
            ? TextCards("TIMESYS", Column.TimeScale) + TextCards("TIMEUNIT", "d")
                + Card("MJDREF", MissionTime.MjdAtZero.ToString("F1", CultureInfo.InvariantCulture))
            : "");

    private string CardsOf(Column column, int index)
    {
        int n = index + 1;
        bool isTime = column.Meaning == ColumnMeaning.Time;
        string form = column.Type switch
        {
            ColumnType.Int64 => "K",
            ColumnType.Int32 => "J",
            ColumnType.Int16 => "I",
            ColumnType.Float64 => "D",
            ColumnType.Float32 => "E",
            ColumnType.Boolean => "L",
            _ => $"{layout.WidthOf(index)}A",
        };
        return TextCards($"TTYPE{n}", column.Name) + TextCards($"TFORM{n}", form) + TextCards($"TUNIT{n}", column.Unit)
            + (column is { IsInteger: true, Nullable: true } ? Card($"TNULL{n}", column.Null) : "")
            + TextCards($"TCOMM{n}", column.Description) + TextCards($"TUCD{n}", column.Ucd)
            + (isTime ? TextCards($"TCTYP{n}", Column.TimeScale) + TextCards($"TCUNI{n}", "d") : "");
    }

    private void WriteHeader(string cards)
    {
        cards += "END".PadRight(FitsHeader.CardBytes);
        file.Write(Encoding.ASCII.GetBytes(cards + new string(' ', FitsHeader.PaddingAfter(cards.Length))));
    }
}
