using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>Places on the focal plane, which both telescopes share, as a <c>transit_id</c> tells them.</summary>
internal static class FocalPlane
{
    /// <summary>A row's time may be that of mid-field, or in UTC: up to two minutes from its identifier's.</summary>
    private const double ToleranceDays = 150 / MissionTime.SecondsPerDay;
    private const double RowArcsec = 353.3;

    /// <summary>Null unless the identifier is Gaia's own, which shows in its agreeing with the detection's time.</summary>
    public static GaiaTransit? PlaceOf(in Detection detection) =>
        GaiaTransit.Of(detection.TransitId) is { IsPlausible: true } place
        && Math.Abs(place.Time - detection.Time) < ToleranceDays
        && !detection.Has(DetectionTraits.HashedId) && !detection.IsUnplaced ? place : null;

    /// <summary>Arcseconds from a source's place to a detection's, if that is in the other telescope.</summary>
    public static (double Al, double Ac)? GhostOffset(GaiaTransit source, in Detection detection) =>
        PlaceOf(detection) is { } place && place.FieldOfView != source.FieldOfView
            ? ((place.Ticks - source.Ticks) * (GaiaTransit.SecondsPerTick * GaiaTransit.ArcsecPerSecond),
                (place.Pixel - source.Pixel) * (GaiaTransit.AcPixelMas / 1000) - (place.Row - source.Row) * RowArcsec)
            : null;
}
