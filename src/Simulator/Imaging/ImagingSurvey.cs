namespace Gaia.Xm.Simulator;

/// <summary>A camera, how it is used, and the sky that it looks at. The defaults are those of a survey from the ground.</summary>
internal sealed record ImagingSurvey
{
    /// <summary>The full width at half maximum of a star's image, in a median exposure.</summary>
    public double FwhmArcsec { get; init; } = 2;

    /// <summary>The standard deviation of the width's natural logarithm, from exposure to exposure.</summary>
    public double SeeingScatter { get; init; } = 0.12;

    /// <summary>The magnitude that a median exposure detects half of the time.</summary>
    public double LimitMag { get; init; } = 20.5;

    /// <summary>Stars for each square arcsecond, those beyond the limit included.</summary>
    public double Density { get; init; } = 0.001;

    public (int Fewest, int Most) Exposures { get; init; } = (15, 30);

    public double Years { get; init; } = 4;

    /// <summary>Exposures take these in turn. With none, the file has no such column.</summary>
    public IReadOnlyList<string> Bands { get; init; } = [];

    public bool StatesMagErrors { get; init; }

    /// <summary>The stated position error over the true one without its floor; null where the file states none.</summary>
    public double? StatedErrorScale { get; init; }

    /// <summary>The root mean square, along each axis, of the offset that all of an exposure's positions share.</summary>
    public double ShiftArcsec { get; init; }

    /// <summary>The share of the field that two chips see.</summary>
    public double OverlapShare { get; init; }

    /// <summary>The share of the detections that are of nothing.</summary>
    public double FalseShare { get; init; } = 0.02;

    /// <summary>Scales the motions and parallaxes of ordinary stars: 0 for galaxies.</summary>
    public double MotionScale { get; init; } = 1;

    /// <summary>The share of the stars that move 1 to 10″ a year.</summary>
    public double FastShare { get; init; }

    public double TransientShare { get; init; }

    /// <summary>The position error of the brightest stars, along each axis.</summary>
    public double FloorArcsec => 0.015 * FwhmArcsec;

    /// <summary>More than the side of any field of so many detections: an exposure detects over half of the stars.</summary>
    public double WidestArcsec(int detections) => Math.Sqrt(detections / (0.5 * Exposures.Fewest) / Density);
}
