using System.Globalization;

namespace Gaia.Xm.Tables;

public static class MatchedParts
{
    /// <summary>A part of a date or an angle, with either decimal mark; 0 where it was left out.</summary>
    public static double NumberOrZero(this System.Text.RegularExpressions.Match match, string name) =>
        match.Groups[name] is { Success: true } part
            ? double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
}
