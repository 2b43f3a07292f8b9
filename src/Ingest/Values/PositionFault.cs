using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

internal static class PositionFault
{
    /// <summary>What is wrong with a row's position, or null.</summary>
    public static string? Of(CellBatch cells, int row, int ra, int dec) => (cells.Real(ra, row), cells.Real(dec, row)) switch
    {
        (double.NaN, _) => cells.Complaint(row, ra, "a right ascension in degrees or as hours:minutes:seconds"),
        (_, double.NaN) => cells.Complaint(row, dec, "a declination in degrees or as degrees:minutes:seconds"),
        var (degrees, _) when !Plausible.Ra(degrees) =>
            $"{cells.Place(row, ra)}: {degrees} is not a right ascension, from 0 to 360 degrees.",
        var (_, degrees) when !Plausible.Dec(degrees) =>
            $"{cells.Place(row, dec)}: {degrees} is not a declination, from -90 to 90 degrees.",
        _ => null,
    };
}
