using System.Text;
using System.Text.Unicode;

namespace Gaia.Xm.Tables;

public static class TextEncoding
{
    /// <summary>
    /// UTF-16 or UTF-32, by a byte-order mark or by the zero bytes of Latin letters; null for any narrower encoding.
    /// </summary>
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, 0, 0, not 0, ..] =>
            new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>
    /// Text that is not UTF-8 is taken for Windows-1252. Numbers and the names we look for are the same in all code pages.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(text);

    /// <summary>Columns are counted in letters, so a letter of several bytes is replaced by one.</summary>
    public static ReadOnlySpan<byte> ByteForLetter(ReadOnlySpan<byte> line) =>
        Ascii.IsValid(line) || !Utf8.IsValid(line) ? line : Encoding.Latin1.GetBytes(Encoding.UTF8.GetString(line));

    /// <summary>A user's text for a message: short, on one line, and with no control character to reach a terminal.</summary>
    public static string Excerpt(string text, int length = 60) =>
        string.Concat(text.Take(length).Select(letter => char.IsControl(letter) ? '?' : letter))
            + (text.Length > length ? "..." : "");
}
