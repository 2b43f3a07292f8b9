using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>
/// Guesses which header a missing column goes by. It is only ever suggested: a wrong guess would be a silent misreading.
/// </summary>
internal static class HeaderGuess
{
    public const string NoGuess = "HEADER";

    public static (string Name, string Header) For(string name, IReadOnlyList<InputColumn> columns)
    {
        (string Meant, string Part)[] clues = name switch
        {
            "time" or "mjd" or "jd" => [("mjd", "mjd"), ("jd", "jd"), ("time", "time"), ("time", "date"), ("time", "epoch")],
            "ra" => [(name, "^ra"), (name, "_ra"), (name, ".ra"), (name, "alpha"), (name, "right")],
            "dec" => [(name, "^dec"), (name, "_dec"), (name, ".dec"), (name, "delta"), (name, "^de")],
            "source_id" => [(name, "source"), (name, "id")],
            "mag" => [(name, "mag"), (name, "mpro")],
            "pmra" => [(name, "pmra"), (name, "pm_ra")],
            "pmdec" => [(name, "pmde"), (name, "pm_de")],
            "parallax" => [(name, "plx")],
            "ref_epoch" => [(name, "^epoch")],
            _ => [(name, name)],
        };
        foreach (var (meant, part) in clues)
        {
            string? header = columns.Select(column => column.Name)
                .Where(header => $"^{header}".Contains(part, StringComparison.OrdinalIgnoreCase) && !IsError(header))
                .OrderBy(header => !header.Contains("mean", StringComparison.OrdinalIgnoreCase)).ThenBy(header => header.Length)
                .FirstOrDefault();
            if (header is not null)
            {
                return (meant, header.Contains(' ') ? $"\"{TextEncoding.Excerpt(header)}\"" : TextEncoding.Excerpt(header));
            }
        }

        return (name, NoGuess);
    }

    private static bool IsError(string header) =>
        header.Contains("err", StringComparison.OrdinalIgnoreCase) || header is ['e', '_', ..];
}
