using System.Text.RegularExpressions;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// Dates that start with the year, as in ISO 8601. Others, such as 01/02/2024, could mean two days and are not read.
/// </summary>
public static partial class DateText
{
    private static readonly int DayAtZero = new DateOnly(2010, 1, 1).DayNumber;

    /// <summary>Days since J2010.0, or NaN. An offset from UTC is taken off; time scales are not converted.</summary>
    public static double Time(ReadOnlySpan<byte> text)
    {
        var match = Iso().Match(TextEncoding.Decode(text));
        if (!match.Success)
        {
            return double.NaN;
        }

        int year = (int)Part("year"), month = (int)Part("month"), day = (int)Part("day");
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            || Part("hour") > 24 || Part("minute") > 59 || Part("second") >= 61)
        {
            return double.NaN;
        }

        double zoneMinutes = (match.Groups["sign"].ValueSpan is "-" ? -1 : 1) * (60 * Part("zoneHour") + Part("zoneMinute"));
        int days = new DateOnly(year, month, day).DayNumber - DayAtZero;
        double minutes = 1440.0 * days + 60 * Part("hour") + Part("minute") - zoneMinutes;
        return (60 * minutes + Part("second")) / MissionTime.SecondsPerDay;

        double Part(string name) => match.NumberOrZero(name);
    }

    /// <summary>An epoch written as J2016.0 or as a date, in Julian years; or NaN.</summary>
    public static double JulianYear(ReadOnlySpan<byte> text) =>
        text is [(byte)'J' or (byte)'j', .. var year]
            ? NumberSpellings.ReadReal(year, (byte)'.')
            : MissionTime.ToJulianYear(Time(text));

    [GeneratedRegex(
        """
        ^(?<year>[0-9]{4}) [-/.] (?<month>[0-9]{1,2}) [-/.] (?<day>[0-9]{1,2})
        ( [T_\s]+ (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2}) ( : (?<second>[0-9]{2}([.,][0-9]+)?) )? )?
        \s* ( Z | UTC | GMT | TCB | TDB | TAI | TT )? ( (?<sign>[+-]) (?<zoneHour>[0-9]{2}) :? (?<zoneMinute>[0-9]{2})? )? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Iso();
}
