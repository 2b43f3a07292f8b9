using System.Globalization;
using System.Runtime.CompilerServices;

namespace Gaia.Xm.Ingest;

/// <summary>The values that can be real. Archives write 99, −999 and the like for a missing one. NaN passes no test.</summary>
public static class Plausible
{
    /// <summary>Up to a turn outside [0°, 360°), which is then wrapped.</summary>
    public static bool Ra(double degrees) => degrees is >= -360 and <= 720;

    public static bool Dec(double degrees) => degrees is >= -90 and <= 90;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MagOrNaN(double mag) => mag is > -40 and < 60 ? mag : double.NaN;

    /// <summary>Nothing but nines from 99 up, the end of a short integer's range, or a number beyond all measure.</summary>
    public static bool IsPlaceholder(double value) => Math.Abs(value) is >= 99 and var size
        && (size is 32767 or 32768 or >= 1e9
            || !size.ToString("0.######", CultureInfo.InvariantCulture).AsSpan().ContainsAnyExcept('9', '.'));

    public static float ErrorOrNaN(double mas) => mas is > 1e-12 and < 1e9 ? (float)mas : float.NaN;

    public static float MagErrorOrNaN(double mags) => mags is > 1e-9 and < 9 ? (float)mags : float.NaN;
}
