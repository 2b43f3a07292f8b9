namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 3: spurious detections.</summary>
public sealed record ClassifierSettings
{
    [Setting("Look for spurious detections. The modules are made for Gaia.")]
    public bool Enabled { get; init; } = true;

    [Setting("Sources brighter than this have diffraction spikes.", -5, 30)]
    public double BrightMag { get; init; } = 16;

    [Setting("Sources brighter than this are very bright, and have ghosts in the other telescope.", -5, 30)]
    public double VeryBrightMag { get; init; } = 6;

    [Setting("A detection is taken for a spike only if it is at least this much fainter than the source.", 0, 30)]
    public double SpikeContrastMag { get; init; } = 1;

    [Setting("A detection brighter than this with no saturated sample is a phantom.", -5, 30)]
    public double PhantomMag { get; init; } = 10;

    [Setting("Only a detection brighter than this can be a cosmic ray.", -5, 30)]
    public double CosmicRayMag { get; init; } = 19;

    [Setting("A cosmic ray is more than this much fainter in the astrometric CCDs than in the sky mapper.", 0.5, 30)]
    public double CosmicRayFadeMag { get; init; } = 2.5;

    [Setting("The radius of the region round Mercury, Venus, Mars, Jupiter and Saturn.", 0, 3600)]
    public double PlanetRadiusArcsec { get; init; } = 120;

    [Setting("The radius of the region round Uranus and Neptune.", 0, 3600)]
    public double FaintPlanetRadiusArcsec { get; init; } = 60;

    [Setting("A detection brighter than this is not rejected for being near a planet.", -5, 30)]
    public double PlanetMag { get; init; } = 8;

    [Setting("The central part of a window, as a share of its length, in which a point source must lie.", 0.2, 1)]
    public double WindowCore { get; init; } = 0.5;

    [Setting("A window shows a point source if one peak explains this share of its variance.", 0, 0.85)]
    public double PointShare { get; init; } = 0.5;

    [Setting("A window shows a pair if two peaks explain this share of its variance.", 0, 1)]
    public double PairShare { get; init; } = 0.75;

    [Setting("A window that shows a pair closer than this is spared, even with neither peak in its core.", 0, 1800)]
    public double ClosePairMas { get; init; } = 400;
}
