using System.Globalization;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>A circle on the sky. It holds a source by the position in its row, at the row's own epoch.</summary>
public readonly struct Cone(double ra, double dec, double radiusDegrees)
{
    private readonly Vector3D centre = Vector3D.FromRaDec(ra, dec);

    /// <summary>
    /// Distances are chords, which rise with the angle. No rounding may put the opposite point outside the whole sky.
    /// </summary>
    private readonly double chordArcsec =
        radiusDegrees >= 180 ? double.MaxValue : 2 * PortableMath.SinCosDegrees(radiusDegrees / 2).Sin * Angles.ArcsecPerRadian;

    /// <summary>One of a cone's numbers, as a user gave it.</summary>
    public static double Number(string name, string? text, string unit, double least, double most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value >= least && value <= most
            ? value
            : throw new InputException(
                $"{name} must be a number of {unit} from {least} to {most}, "
                + (text is null ? "and is missing." : $"not '{TextEncoding.Excerpt(text)}'."));

    public bool Holds(in Source source) => Vector3D.FromRaDec(source.Ra, source.Dec).ArcsecTo(centre) <= chordArcsec;

    public bool MayTouch(long cell, int order) =>
        Healpix.DirectionOf(cell, order).ArcsecTo(centre) - Healpix.GreatestRadiusArcsec(order) <= chordArcsec;
}
