namespace Gaia.Xm.Simulator;

/// <summary>What a detection really is. Gaia's spurious kinds have the words of the reasons that reject them.</summary>
internal enum DetectionKind : byte
{
    Real,

    /// <summary>The second of two detections of one star in one scan or exposure; for Gaia, the fainter.</summary>
    Double,

    /// <summary>A galaxy: real, but with a window so broad that only the keep list saves it.</summary>
    Extended,

    /// <summary>Several stars in one image. It counts as the brightest one's.</summary>
    Blend,
    BrightSource,
    VeryBrightSource,
    Phantom,
    CosmicRay,
    Planet,
    OddProfile,
    Attitude,

    /// <summary>Noise in an image, which no rule can tell from a faint star.</summary>
    False,
}

/// <param name="SourceId">The star's identifier; 0 for a spurious detection.</param>
internal readonly record struct Truth(long SourceId, DetectionKind Kind)
{
    public static readonly string[] KindWords =
    [
        "real", "double", "extended", "blend",
        "bright_source", "very_bright_source", "phantom", "cosmic_ray", "planet", "odd_profile", "attitude", "false",
    ];

    public bool IsSpurious => Kind >= DetectionKind.BrightSource;
}
