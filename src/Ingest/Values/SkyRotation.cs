using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Turns positions and motions from a file's frame to ICRS.</summary>
/// <param name="X">Where the frame's first axis points, in ICRS.</param>
internal sealed record SkyRotation(Vector3D X, Vector3D Y, Vector3D Z)
{
    private const double Arcsec = 1 / 3600.0;

    private static readonly SkyRotation None = new(new(1, 0, 0), new(0, 1, 0), new(0, 0, 1));

    public static bool IsGalactic(InputColumn column) => SystemOf(column) is "galactic";

    /// <summary>
    /// Null for ICRS. Archives label ICRS positions as FK5 J2000, and the two differ by less than FK5's own errors, so that is
    /// ICRS too.
    /// </summary>
    /// <exception cref="InputException">The frame is one that is not converted.</exception>
    public static SkyRotation? Of(InputColumn longitude, string path) => (SystemOf(longitude), longitude.Frame?.Equinox) switch
    {
        ("icrs" or "unknown" or "", _) or ("fk5" or "equatorial" or "j2000", null or 2000 or 0) => null,
        ("fk5" or "equatorial", >= 1700 and <= 2300 and { } equinox) => FromEquinox((equinox - 2000) / 100).FromFk5(),
        ("galactic", _) =>
            None.AboutZ(122.9319185680026 - 180).AboutY(27.12825118085622 - 90).AboutZ(-192.8594812065348).FromFk5(),
        var (system, equinox) => throw new InputException(
            $"{path}, column {TextEncoding.Excerpt(longitude.Name)}: the positions are in the frame "
            + $"{TextEncoding.Excerpt(system.ToUpperInvariant())}{(equinox is null ? "" : $" of equinox {equinox}")}, and only "
            + "ICRS, FK5 and galactic ones are read. Convert them to ICRS, as astropy and TOPCAT can."),
    };

    public (double Ra, double Dec) Position(double longitude, double latitude) =>
        Turn(Vector3D.FromRaDec(longitude, latitude)).ToRaDec();

    /// <summary>At a position in the file's frame.</summary>
    public (double East, double North) Motion(double longitude, double latitude, double east, double north)
    {
        var (ra, dec) = Position(longitude, latitude);
        var (from, to) = (TangentPlane.At(longitude, latitude), TangentPlane.At(ra, dec));
        var motion = Turn(from.East * east + from.North * north);
        return (motion.Dot(to.East), motion.Dot(to.North));
    }

    /// <summary>A name that tells its frame is believed before what the file says of all its columns.</summary>
    private static string SystemOf(InputColumn column) => ColumnNames.Bare(column.Name) switch
    {
        "raicrs" or "raj2000" or "ra2000" => "icrs",
        "glon" => "galactic",
        "rab1950" or "ra1950" => "fk4",
        _ => (column.Frame?.System ?? "").Trim().ToLowerInvariant().Replace("eq_", "", StringComparison.Ordinal),
    };

    /// <summary>The IAU 2006 precession (Capitaine et al. 2003), undone.</summary>
    private static SkyRotation FromEquinox(double centuries)
    {
        return None.AboutZ(Series(-2.650545, 2306.077181, 1.0927348, 0.01826837, -0.000028596))
            .AboutY(-Series(0, 2004.191903, -0.4294934, -0.04182264, -0.000007089))
            .AboutZ(Series(2.650545, 2306.083227, 0.2988499, 0.01801828, -0.000005971));

        double Series(params double[] terms) => terms.Reverse().Aggregate((sum, term) => sum * centuries + term) * Arcsec;
    }

    /// <summary>FK5's small offset from ICRS (Mignard and Frœschlé 2000).</summary>
    private SkyRotation FromFk5() => AboutX(-0.0199 * Arcsec).AboutY(-0.0091 * Arcsec).AboutZ(0.0229 * Arcsec);

    private Vector3D Turn(Vector3D vector) => X * vector.X + Y * vector.Y + Z * vector.Z;

    // Each of these then turns the axes by so many degrees.
    private SkyRotation AboutX(double degrees) =>
        Then(degrees, (v, sin, cos) => new(v.X, cos * v.Y + sin * v.Z, cos * v.Z - sin * v.Y));

    private SkyRotation AboutY(double degrees) =>
        Then(degrees, (v, sin, cos) => new(cos * v.X - sin * v.Z, v.Y, cos * v.Z + sin * v.X));

    private SkyRotation AboutZ(double degrees) =>
        Then(degrees, (v, sin, cos) => new(cos * v.X + sin * v.Y, cos * v.Y - sin * v.X, v.Z));

    private SkyRotation Then(double degrees, Func<Vector3D, double, double, Vector3D> turn)
    {
        var (sin, cos) = PortableMath.SinCosDegrees(degrees);
        return new(turn(X, sin, cos), turn(Y, sin, cos), turn(Z, sin, cos));
    }
}
