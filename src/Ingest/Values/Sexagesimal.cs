using System.Text.RegularExpressions;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Positions such as 17:57:48.5, 17 57 48.5, 17h57m48.5s and −04°41′36″. Each gives degrees, or NaN.</summary>
internal static partial class Sexagesimal
{
    /// <summary>A right ascension in hours, unless it is marked as degrees.</summary>
    public static double Hours(ReadOnlySpan<byte> text) => Read(text) switch
    {
        (var seconds, 'd' or '°' or 'º') => seconds / 3600,
        ( >= 0 and <= 24 * 3600 and var seconds, _) => seconds / 240,
        _ => double.NaN,
    };

    /// <summary>A right ascension that is declared in degrees, unless it is marked as hours.</summary>
    public static double Degrees(ReadOnlySpan<byte> text) => Read(text) is (var seconds, not 'h') ? seconds / 3600 : Hours(text);

    public static double Declination(ReadOnlySpan<byte> text) =>
        Read(text) is (var seconds, not 'h') ? seconds / 3600 : double.NaN;

    private static (double Seconds, char Mark) Read(ReadOnlySpan<byte> text)
    {
        var match = Parts().Match(TextEncoding.Decode(text));
        if (!match.Success || Part("minutes") >= 60 || Part("seconds") > 60)
        {
            return (double.NaN, ' ');
        }

        // The sign is the whole angle's, also in −00 30 00.
        double sign = match.Groups["sign"].ValueSpan is "" or "+" ? 1 : -1;
        double seconds = 3600 * Part("whole") + 60 * Part("minutes") + Part("seconds");
        return (sign * seconds, char.ToLowerInvariant(match.Groups["mark"].Value[0]));

        double Part(string name) => match.NumberOrZero(name);
    }

    [GeneratedRegex(
        """
        ^(?<sign>[-+−–]?) \s? (?<whole>[0-9]{1,3}) (?<mark>[:hd°º\s]) \s*
        ( (?<minutes>[0-9]{1,2}) [:m'′’\s] \s* (?<seconds>[0-9]{1,2}([.,][0-9]*)?) (s|"|''|″|”)?
        | (?<minutes>[0-9]{1,2}([.,][0-9]*)?) [m'′’]? )$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Parts();
}
