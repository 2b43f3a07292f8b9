using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>The HEALPix cell whose detections are loaded, and what is known of the sky beyond it.</summary>
/// <param name="Order">−1 for the whole sky.</param>
/// <param name="GlobalLinks">
/// Gives the link count, over the whole sky, of a source that straddles cells, and 0 for any other. Null while those counts
/// are not known: then a source is open if it could ever link outside the cell.
/// </param>
[Experimental("GaiaXmInternal")]
public readonly record struct Boundary(int Order, long Cell, Func<long, long>? GlobalLinks = null)
{
    public static Boundary WholeSky => new(-1, 0);

    /// <summary>How far from its catalogue position a source can have links, in any year that a detection may have.</summary>
    public static double ReachArcsec(in Source source, double radiusArcsec)
    {
        double epoch = MissionTime.FromJulianYear(source.RefEpoch);
        double years = Math.Max(epoch - MissionTime.Earliest, MissionTime.Latest - epoch) / MissionTime.DaysPerYear;
        double motion = source.HasMotion ? Math.Sqrt(source.PmRa * source.PmRa + source.PmDec * source.PmDec) : 0;
        return radiusArcsec + CatalogueErrors.RadiusArcsec(source, years, floorMas: 0)
            + (motion * years + (double.IsNaN(source.Parallax) ? 0 : 1.1 * Math.Abs(source.Parallax))) / 1000;
    }

    /// <summary>Adds every cell of an order in which a source can have links.</summary>
    public static void CellsInReach(in Source source, double radiusArcsec, int order, ICollection<long> cells)
    {
        double reach = ReachArcsec(source, radiusArcsec);
        if (Healpix.ArcsecToEdge(source.Ra, source.Dec, order) > reach)
        {
            cells.Add(Healpix.CellOf(source.Ra, source.Dec, order));
        }
        else
        {
            Healpix.CellsNear(Vector3D.FromRaDec(source.Ra, source.Dec), reach, order, cells);
        }
    }

    /// <summary>Might something outside the cell be this near a position inside it?</summary>
    internal bool IsNearEdge(in Detection detection, double arcsec) =>
        Order >= 0 && Healpix.ArcsecToEdge(detection.Ra, detection.Dec, Order) <= arcsec;

    /// <summary>Might the source have links beyond those loaded?</summary>
    internal bool IsOpen(in Source source, int linksLoaded, double radiusArcsec) =>
        Order >= 0 && (GlobalLinks is not null
            ? GlobalLinks(source.SourceId) > linksLoaded
            : Healpix.ArcsecToEdge(source.Ra, source.Dec, Order) <= ReachArcsec(source, radiusArcsec)
                || Healpix.CellOf(source.Ra, source.Dec, Order) != Cell);
}
