using System.Text.RegularExpressions;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>
/// Guesses which header a missing column goes by. It is only ever suggested: a wrong guess would be a silent misreading.
/// </summary>
internal static partial class HeaderGuess
{
    public const string NoGuess = "HEADER";

    private const string Qualifier = "(j|b|deg|mdeg|mean|icrs|stack)?";

    public static (string Name, string Header) For(string name, IEnumerable<InputColumn> columns)
    {
        (string Meant, string Pattern)[] clues = name switch
        {
            "time" or "mjd" or "jd" => [("mjd", "mjd"), ("jd", "jd"), ("time", "time"), ("time", "date"), ("time", "epoch")],
            "ra" => [(name, $@"\b(obj)?ra{Qualifier}\b|alpha|right asc")],
            "dec" => [(name, $@"\b(obj)?dec?l?{Qualifier}\b|delta|declination")],
            "source_id" => [(name, @"source ?id|\bsource\b"), (name, "obj(ect)? ?id"), (name, @"\bo?id\b|cntr")],
            "mag" => [(name, "(?<!i)mag|^imag$"), (name, "mpro")],
            "pmra" => [(name, "pm ?ra")],
            "pmdec" => [(name, "pm ?de")],
            "parallax" => [(name, "plx|parallax")],
            "ref_epoch" => [(name, "^epoch")],
            _ => [(name, Regex.Escape(Words(name)))],
        };
        bool isMotion = name is "pmra" or "pmdec", isError = name.EndsWith("_error", StringComparison.Ordinal);
        var headers = columns.Select(column => (column.Name, Words: Words(column.Name)))
            .Where(header => (isError || !SomethingElse().IsMatch(header.Words))
                && (isMotion || !header.Words.StartsWith("pm", StringComparison.Ordinal)))
            .OrderBy(header => !header.Words.Contains("mean", StringComparison.Ordinal)).ThenBy(header => header.Name.Length)
            .ToList();
        return clues.SelectMany(clue => headers.Where(header => Regex.IsMatch(header.Words, clue.Pattern))
            .Select(header => (clue.Meant, TextEncoding.Excerpt(header.Name)))).FirstOrDefault((name, NoGuess));
    }

    /// <summary>In lower case, with a space between words: psfMag_r is "psf mag r".</summary>
    public static string Words(string header) => WordBreak().Replace(header, " ").Trim().ToLowerInvariant();

    [GeneratedRegex("[^A-Za-z]+|(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordBreak();

    /// <summary>An error, a limit, a zero point or an exposure's length has the name of a value in its own.</summary>
    [GeneratedRegex(@"err|^e |sig|corr\b|\bcov\b|lim|zp|flag|duration|length|span|ref epoch|\bexp|\bint(egration)? ?time")]
    private static partial Regex SomethingElse();
}
