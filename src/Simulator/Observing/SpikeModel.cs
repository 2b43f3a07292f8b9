using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>
/// The simulator's diffraction spikes, after the description in Torra et al. (2021), Sect. 3: mainly along scan, longer on the
/// trailing side, and growing with the source's brightness. The numbers are ours. The properties vary them.
/// </summary>
internal sealed record SpikeModel
{
    public const double BrightMag = 16, VeryBrightMag = 6;

    private const double AcrossShare = 0.2, AcrossLength = 0.35;

    /// <summary>Scales the trailing spike, which is 3″ long at G = 16, 36″ at G = 10 and 125″ at G = 7.</summary>
    public double Length { get; init; } = 1;

    /// <summary>The leading spike's length over the trailing one's.</summary>
    public double Leading { get; init; } = 0.6;

    /// <summary>Makes the spurious detections brighter by so many magnitudes.</summary>
    public double BrighterMag { get; init; }

    /// <summary>Turns the whole pattern away from the scan's axes.</summary>
    public double TiltDegrees { get; init; }

    /// <summary>The mean number of spurious detections in one transit: 2 at G = 13, 16 at G = 10, 125 at G = 7.</summary>
    public static double CountAt(double mag) => 0.25 * PortableMath.Exp(0.69 * (BrightMag - Math.Max(mag, 2)));

    /// <summary>The offsets of one spurious detection, in arcseconds.</summary>
    public (double Al, double Ac) DrawOffset(Dice dice, double mag)
    {
        double length = 3 * Length * PortableMath.Exp(0.414 * (BrightMag - Math.Max(mag, 3)));
        bool across = dice.Chance(AcrossShare), leading = dice.Chance(across ? 0.5 : Leading / (1 + Leading));

        // The density falls linearly to the tip. The source's own window hides the root.
        double reach = across ? AcrossLength : leading ? Leading : 1;
        double distance = 1.2 + length * (0.02 + reach * (1 - Math.Sqrt(dice.Uniform())));
        double lengthwise = leading ? -distance : distance, sideways = (0.1 + 0.003 * distance) * dice.Normal();
        var (sin, cos) = PortableMath.SinCosDegrees(TiltDegrees + (across ? 90 : 0));
        return (lengthwise * cos - sideways * sin, lengthwise * sin + sideways * cos);
    }

    /// <summary>Mostly near the limit; brighter ones come with brighter sources.</summary>
    public double DrawMag(Dice dice, double mag) =>
        Math.Max(mag + 2, Populations.LimitMag - BrighterMag - Math.Abs(dice.Normal()) * (0.5 + 0.08 * (BrightMag - mag)));
}
