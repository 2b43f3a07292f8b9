using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// What a table's keywords say of its times and positions (FITS Standard 4.0, Sects. 8 and 9). Those that it lacks are looked for
/// in the primary header, where many writers put them.
/// </summary>
internal sealed class FitsSystems(FitsHeader table, FitsHeader primary, InputStream input)
{
    private static readonly string[] TimeTypes =
        ["TIME", "UTC", "TAI", "TT", "TDT", "ET", "IAT", "UT1", "UT", "GMT", "GPS", "TCG", "TCB", "TDB", "LOCAL"];

    private static readonly string[] OriginKeywords = ["MJDREF", "MJDREFI", "JDREF", "JDREFI", "BJDREF", "BJDREFI", "DATEREF"];

    /// <summary>The table's origin comes before the primary header's, whichever keywords they use.</summary>
    private readonly FitsHeader timed = OriginKeywords.Any(keyword => table[keyword] is not null) ? table : primary;

    /// <summary>A scale may name its realisation, as in TT(TAI).</summary>
    public bool IsTime(int number) => TimeTypes.Contains(table[$"TCTYP{number}"]?.Split('(')[0]);

    public InputColumn Apply(InputColumn column, int number)
    {
        var clock = ReadClock(IsTime(number));
        return column with { Frame = FrameOf(number), Clock = clock, TimeOriginJd = IsTime(number) ? clock?.OriginJd : null };
    }

    private static double? Split(FitsHeader header, string whole, string stem) =>
        (header.Real(stem + "I") + (header.Real(stem + "F") ?? 0)) ?? header.Real(whole);

    private string? Text(string keyword) => (table[keyword] ?? primary[keyword]) is { Length: > 0 } text ? text : null;

    /// <summary>TIMEZERO is OGIP's name for TIMEOFFS. Times since an instant are in seconds unless said otherwise.</summary>
    private Clock? ReadClock(bool needed)
    {
        double? origin = (Split(timed, "MJDREF", "MJDREF") + InputColumn.MjdOriginJd) ?? Split(timed, "JDREF", "JDREF")
            ?? Split(timed, "BJDREF", "BJDREF") ?? DateOrigin();
        double offset = OffsetIn(table) ?? OffsetIn(primary) ?? 0;
        if (origin is null && offset == 0 && !needed)
        {
            return null;
        }

        origin ??= InputColumn.MjdOriginJd;
        string? unit = Text("TIMEUNIT");
        double days =
            offset * (offset == 0 ? 0 : Units.Days(unit ?? "s") ?? throw input.Damaged("its TIMEUNIT is no unit of time"));
        bool assumed = unit is null && origin is not (0 or InputColumn.MjdOriginJd);
        return new(origin.Value + days, assumed ? "s" : unit, assumed);

        static double? OffsetIn(FitsHeader header) => header.Real("TIMEOFFS") ?? Split(header, "TIMEZERO", "TIMEZER");
    }

    private double? DateOrigin() =>
        timed["DATEREF"] is not { Length: > 0 } date ? null
        : DateText.Time(Encoding.Latin1.GetBytes(date)) is var time and not double.NaN ? time + MissionTime.JulianDateAtZero
        : throw input.Damaged("the FITS keyword DATEREF is not a date");

    /// <summary>
    /// EPOCH is the old name of EQUINOX, and is that where it is alone and from the days of FK4. Today people mean an epoch by
    /// it.
    /// </summary>
    private SkyFrame? FrameOf(int number)
    {
        string? system = table[$"RADE{number}"] ?? Text("RADESYS") ?? Text("RADECSYS");
        double? equinox = SkyFrame.Year(table[$"EQUI{number}"] ?? Text("EQUINOX")), epoch = SkyFrame.Year(Text("EPOCH"));
        if (equinox is null && epoch < 1984 && system != "ICRS")
        {
            (equinox, epoch) = (epoch, null);
        }

        system = table[$"TCTYP{number}"]?.Split('-')[0] switch
        {
            "GLON" or "GLAT" => "galactic",
            "ELON" or "ELAT" => "ecliptic",
            _ => system ?? equinox switch { > 0 and < 1984 => "FK4", >= 1984 => "FK5", _ => null },
        };
        epoch = SkyFrame.Year(Text("REF_EPOC") ?? Text("REFEPOCH")) ?? (epoch is >= 1850 and <= 2100 ? epoch : null);
        return system is null && epoch is null ? null : new(system, equinox, epoch);
    }
}
