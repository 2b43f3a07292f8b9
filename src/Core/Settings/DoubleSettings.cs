namespace Gaia.Xm.Core;

/// <summary>Torra et al. (2021), Sect. 3: two detections of one star in one scan.</summary>
public sealed record DoubleSettings
{
    [Setting("Pair double detections.")]
    public bool Enabled { get; init; } = true;

    [Setting("Two detections of one scan are a double within so many pixels, at doubles.bright_mag and brighter.", 0, 100)]
    public double BrightPixels { get; init; } = 13;

    [Setting("The same at doubles.faint_mag and fainter; the threshold is linear in between.", 0, 100)]
    public double FaintPixels { get; init; } = 3;

    [Setting("The magnitude at which the threshold starts to fall.", -30, 40)]
    public double BrightMag { get; init; } = 5;

    [Setting("The magnitude at which the threshold stops falling.", -30, 40)]
    public double FaintMag { get; init; } = 13;

    [Setting("A pixel along scan; both ways where there is no scan angle.", 1, 1e4)]
    public double AlPixelMas { get; init; } = GaiaTransit.AlPixelMas;

    [Setting("A pixel across scan.", 1, 1e4)]
    public double AcPixelMas { get; init; } = GaiaTransit.AcPixelMas;

    [Setting("Doubles beside a detection brighter than doubles.faint_mag, per square arcsecond and magnitude.", 1e-9, 1e9)]
    public double BrightDensity { get; init; } = 0.2;

    [Setting("The same beside a fainter detection, of which about one in a thousand is double.", 1e-9, 1e9)]
    public double FaintDensity { get; init; } = 0.004;

    [Setting("The share of stars that some exposure holds more than once, as where chips overlap; 0 joins no repeats.", 0, 1)]
    public double RepeatShare { get; init; }

    [Experimental("GaiaXmInternal")]
    public double ThresholdPixels(double mag) =>
        mag < FaintMag
            ? FaintPixels + (BrightPixels - FaintPixels) * Math.Min(1, (FaintMag - mag) / (FaintMag - BrightMag))
            : FaintPixels;
}
