using System.Globalization;

namespace Gaia.Xm.Tables;

/// <summary>The frame of a position, in the file's own words, with its equinox and epoch in years.</summary>
public sealed record SkyFrame(string? System, double? Equinox = null, double? Epoch = null)
{
    public bool IsEquatorial => System?.ToUpperInvariant() is null or "ICRS" or "FK5" or "FK4" or ['E', 'Q', ..];

    /// <summary>Such as J2015.5, B1950 or 2000. A Besselian year is within a day of the Julian year of its number.</summary>
    public static double? Year(string? text) =>
        double.TryParse(text?.Trim().TrimStart('J', 'B', 'j', 'b'), CultureInfo.InvariantCulture, out double year)
        && double.IsFinite(year) ? year : null;
}
