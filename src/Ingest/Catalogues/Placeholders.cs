namespace Gaia.Xm.Ingest;

/// <summary>Tells −999, 9999 and the like from a real motion or parallax. Stars do move by −99 and by 999 mas a year.</summary>
internal static class Placeholders
{
    /// <summary>Each value is as the file has it, in its own unit.</summary>
    public static bool IsMotion(double east, double north) =>
        IsAlone(east) || IsAlone(north) || (Plausible.IsPlaceholder(east) && (east == north || double.IsNaN(north)))
        || (Plausible.IsPlaceholder(north) && double.IsNaN(east));

    /// <summary>No star's parallax is as large as 800 mas.</summary>
    public static bool IsParallax(double value, bool motionIsOne) =>
        Plausible.IsPlaceholder(value) && (value is < 0 or > 800 || motionIsOne);

    public static bool IsError(double value) => value >= 999 && Plausible.IsPlaceholder(value);

    private static bool IsAlone(double motion) => motion is <= -999 or >= 999.9 && Plausible.IsPlaceholder(motion);
}
