namespace Gaia.Xm.Core;

/// <summary>The fields of a Gaia <c>transit_id</c>.</summary>
/// <param name="Ticks">On-board time, in steps of 204.8 µs.</param>
/// <param name="FieldOfView">0 for the preceding telescope, 1 for the following.</param>
/// <param name="Row">The CCD row, 1 to 7.</param>
/// <param name="Pixel">The across-scan column, 14 to 1979.</param>
public readonly record struct GaiaTransit(long Ticks, int FieldOfView, int Row, int Pixel)
{
    public const double SecondsPerTick = 204.8e-6;
    public const double AlPixelMas = 58.9, AcPixelMas = 176.8;

    /// <summary>The speed at which the sky drifts along scan.</summary>
    public const double ArcsecPerSecond = 60;

    public long TransitId => (Ticks << 17) | (long)((FieldOfView << 15) | (Row << 12) | Pixel);

    /// <summary>At the first astrometric CCD, in days since J2010.0.</summary>
    public double Time => MissionTime.FromRevolutions(Ticks * SecondsPerTick / 21600);

    /// <summary>False for most identifiers that are not Gaia's.</summary>
    public bool IsPlausible => Ticks > 0 && FieldOfView <= 1 && Row >= 1 && Pixel < 2048;

    public static GaiaTransit Of(long transitId) =>
        new(transitId >> 17, (int)(transitId >> 15) & 3, (int)(transitId >> 12) & 7, (int)transitId & 4095);
}
