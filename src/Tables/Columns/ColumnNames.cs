using System.Buffers;

namespace Gaia.Xm.Tables;

public static class ColumnNames
{
    private static readonly SearchValues<char> Plain =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789");

    /// <summary>Letter case does not count, and "Transit ID" is transit_id.</summary>
    public static string Normalize(string name) => name.Trim().ToLowerInvariant().Replace(' ', '_').Replace('-', '_');

    public static bool Same(string a, string b) => Normalize(a) == Normalize(b);

    /// <summary>
    /// Its letters and digits alone, in lower case: what is left of a name in any format, and in any writer's style.
    /// </summary>
    public static string Bare(string name) =>
        (name.AsSpan().ContainsAnyExcept(Plain) ? string.Concat(name.Where(Plain.Contains)) : name).ToLowerInvariant();

    /// <summary>A text file's heading, which may give the unit in brackets: "ra [deg]" or "ra (deg)".</summary>
    public static InputColumn FromHeading(string heading)
    {
        heading = heading.Trim().Trim('\uFEFF', '\u200B', '\'');
        int bracket = heading.AsSpan().LastIndexOfAny('[', '(');
        return bracket > 0 && heading[^1] is ']' or ')' && Units.IsKnown(heading[(bracket + 1)..^1])
            ? new(heading[..bracket].TrimEnd(' ', '_'), heading[(bracket + 1)..^1])
            : new(heading);
    }
}
