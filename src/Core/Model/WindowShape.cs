namespace Gaia.Xm.Core;

/// <summary>
/// The along-scan samples of a window, boiled down to four bytes that depend on no setting, so that a replay can judge
/// them afresh: how well one point source on a flat background explains them, and how well two do. The default value means
/// that there were no samples.
/// </summary>
public readonly record struct WindowShape(uint Bits)
{
    private const int SixBits = 63, SevenBits = 127;

    public bool IsKnown => Bits != 0;

    /// <summary>
    /// The share of the samples' variance that one point source explains; 0 if a slope or a broad hump explains more.
    /// </summary>
    public double PointShare => ((int)(Bits & SevenBits) - 1) / 100.0;

    /// <summary>That source's distance from the window's centre: 0 there, 1 at either end.</summary>
    public double PointOffset => ((Bits >> 7) & SixBits) / (double)SixBits;

    /// <summary>The share that two point sources explain; 0 if there is no second peak to speak of.</summary>
    public double PairShare => ((Bits >> 13) & SevenBits) / 100.0;

    /// <summary>The offset of the more central of the two.</summary>
    public double PairOffset => ((Bits >> 20) & SixBits) / (double)SixBits;

    public double PairSeparationMas => (Bits >> 26) * GaiaTransit.AlPixelMas / 2;

    /// <summary>
    /// Samples are one pixel apart, in any unit of flux. Fewer than five, or any that is not finite, tell nothing.
    /// </summary>
    public static WindowShape Measure(ReadOnlySpan<float> samples) => WindowFit.Measure(samples);

    internal static WindowShape Of(
        double pointShare, double pointOffset, double pairShare, double pairOffset, int halfPixelsApart) =>
        new((Scaled(pointShare, 100) + 1) | (Scaled(pointOffset, SixBits) << 7) | (Scaled(pairShare, 100) << 13)
            | (Scaled(pairOffset, SixBits) << 20) | ((uint)Math.Min(halfPixelsApart, SixBits) << 26));

    private static uint Scaled(double fraction, int steps) => (uint)(Math.Clamp(fraction, 0, 1) * steps + 0.5);
}
