using System.Globalization;
using System.Text;

namespace Gaia.Xm.Tables;

/// <summary>The keywords of one header (FITS Standard 4.0, Sect. 4).</summary>
internal sealed class FitsHeader(InputStream input)
{
    public const int BlockBytes = 2880, CardBytes = 80;

    private readonly Dictionary<string, string> values = [], remarks = [];

    public List<string> Comments { get; } = [];

    public bool IsAsciiTable => this["XTENSION"] == "TABLE";

    /// <summary>The bytes of data that follow, without their padding.</summary>
    public long DataBytes
    {
        get
        {
            int axes = (int)Count("NAXIS", max: 999);
            double cells = Enumerable.Range(1, axes)
                .Aggregate(axes == 0 ? 0.0 : 1.0, (product, axis) => product * Count($"NAXIS{axis}"));
            return (long)Math.Min(1e18, Math.Abs(Real("BITPIX") ?? 8) / 8 * Count("GCOUNT", 1) * (Count("PCOUNT", 0) + cells));
        }
    }

    public string? this[string keyword] => values.GetValueOrDefault(keyword);

    public static int PaddingAfter(long bytes) => (int)((BlockBytes - bytes % BlockBytes) % BlockBytes);

    /// <summary>The next header, or null at the end of the file.</summary>
    public static FitsHeader? Read(InputStream input)
    {
        var header = new FitsHeader(input);
        byte[] block = new byte[BlockBytes];
        for (int length = 0; ;)
        {
            int read = input.Fill(block);
            if (read < BlockBytes)
            {
                return read == 0 && length == 0 ? null : throw input.CutShort("it ends within a FITS header");
            }

            length += BlockBytes;
            Limits.Check(length, Limits.HeaderBytes, input.Path, "bytes of header");
            for (int at = 0; at < BlockBytes; at += CardBytes)
            {
                string card = Encoding.Latin1.GetString(block, at, CardBytes);
                if (card.StartsWith("END     ", StringComparison.Ordinal))
                {
                    return header;
                }

                if (card[8] == '=')
                {
                    header.values.TryAdd(card[..8].TrimEnd(), ValueOf(card[9..].TrimStart()));
                    header.remarks.TryAdd(card[..8].TrimEnd(), card.Split('/', 2) is [_, var remark] ? remark : "");
                }
                else if (card.StartsWith("COMMENT ", StringComparison.Ordinal))
                {
                    header.Comments.Add(card[8..].TrimEnd());
                }
            }
        }
    }

    /// <summary>The text after a keyword's value.</summary>
    public string? RemarkOn(string keyword) => remarks.GetValueOrDefault(keyword);

    public double? Real(string keyword) =>
        this[keyword] is null or "" ? null
        : NumberSpellings.ReadReal(Encoding.Latin1.GetBytes(this[keyword]!), (byte)'.') is var value
            && double.IsFinite(value) ? value
        : throw input.Damaged($"the FITS keyword {keyword} is not a number");

    public long Count(string keyword, long? absent = null, long max = long.MaxValue) =>
        this[keyword] is null && absent is not null ? absent.Value
        : long.TryParse(this[keyword], CultureInfo.InvariantCulture, out long count) && count >= 0 && count <= max ? count
        : throw input.Damaged($"the FITS keyword {keyword} is missing, or is not a possible count");

    private static string ValueOf(string text)
    {
        if (text is not ['\'', ..])
        {
            return text.Split('/')[0].Trim();
        }

        // Within a string a quote is doubled.
        string marked = text[1..].Replace("''", "\0", StringComparison.Ordinal);
        return marked.Split('\'')[0].Replace('\0', '\'').TrimEnd();
    }
}
