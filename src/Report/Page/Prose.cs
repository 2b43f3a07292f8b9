using System.Net;

namespace Gaia.Xm.Report;

/// <summary>Numbers and names as a reader meets them.</summary>
internal static class Prose
{
    /// <summary>Text that stays text in HTML and in XML, which admits no control characters.</summary>
    public static string Escape(string text) => WebUtility.HtmlEncode(
        string.Concat(text.Select(
            letter => (char.IsControl(letter) && letter != '\n') || letter >= '\uFFFE' ? '\uFFFD' : letter)));

    public static string Count(long count) => $"{count:N0}";

    public static string Count(long count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>Never rounds a few down to none, nor most up to all.</summary>
    public static string Percent(long part, long whole) =>
        whole == 0 ? "–"
        : part == 0 ? "0%"
        : part == whole ? "100%"
        : (100.0 * part / whole) switch { < 0.05 => "<0.1%", >= 99.95 => ">99.9%", var percent => $"{percent:F1}%" };

    /// <summary>A count in few characters, for an axis.</summary>
    public static string Brief(double count) => count switch
    {
        >= 1e9 => $"{count / 1e9:0.#}G",
        >= 1e6 => $"{count / 1e6:0.#}M",
        >= 1e3 => $"{count / 1e3:0.#}k",
        _ => $"{count:0.#}",
    };

    public static string Angle(double arcsec) => arcsec switch
    {
        >= 3600 => $"{arcsec / 3600:0.#}°",
        >= 60 => $"{arcsec / 60:0.#}′",
        >= 10 => $"{arcsec:0}″",
        >= 0.095 => $"{arcsec:0.##}″",
        _ => Mas(1000 * arcsec),
    };

    /// <summary>An error, an offset or a distance, to about three digits at most.</summary>
    public static string Mas(double mas) => Signed(Math.Abs(mas) switch
    {
        >= 999.5 => $"{mas / 1000:0.##}″",
        >= 10 => $"{mas:0} mas",
        >= 1 => $"{mas:0.#} mas",
        >= 0.005 => $"{mas:0.##} mas",
        _ => "0 mas",
    });

    public static string Position((double Ra, double Dec) at) => Signed($"ra {at.Ra:F5}°, dec {at.Dec:F5}°");

    /// <summary>With true minus signs.</summary>
    public static string Signed(string numbers) => numbers.Replace('-', '−');

    /// <summary>As in "1, 2 and 3"; a long list is cut short.</summary>
    public static string List<T>(IReadOnlyList<T> items)
    {
        const int Most = 6;
        return items.Count > Most ? $"{string.Join(", ", items.Take(Most - 1))} and {Count(items.Count - Most + 1)} more"
            : items.Count > 1 ? $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}"
            : string.Concat(items);
    }
}
