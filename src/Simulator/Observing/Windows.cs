using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>What a detection's window shows.</summary>
internal enum Look : byte
{
    Point,

    /// <summary>Two peaks under 400 mas apart, with the window centred on neither.</summary>
    ClosePair,
    Hump,
    Noise,
    Slope,

    /// <summary>A peak at the window's end.</summary>
    Edge,
}

/// <summary>Makes the along-scan samples of windows: a signal, on a background, with photon noise.</summary>
internal static class Windows
{
    private const double Background = 50, PeakAtLimit = 120, FullWell = 60_000, Centre = (WindowSamples.Length - 1) / 2.0;

    public static WindowSamples Draw(Dice dice, Look look, double mag)
    {
        double peak = Math.Min(FullWell, PeakAtLimit * PortableMath.Exp(0.921 * (Populations.LimitMag - mag)));
        double side = dice.Chance(0.5) ? 1 : -1, sigma = look == Look.Hump ? dice.Uniform(3.5, 6) : dice.Uniform(0.8, 1.3);
        double apart = look == Look.ClosePair ? dice.Uniform(2.5, 6.7) : 0;
        double second = look == Look.ClosePair ? dice.Uniform(0.3, 1) : 0;
        double centre =
            Centre + side * (look == Look.Edge ? dice.Uniform(4.5, 7) : dice.Uniform(0, 0.8) - apart * dice.Uniform(0.2, 0.5));
        var window = default(WindowSamples);
        for (int i = 0; i < WindowSamples.Length; i++)
        {
            double level = Background + peak * look switch
            {
                Look.Noise => 0.3,
                Look.Slope => 0.5 + side * (i - Centre) / WindowSamples.Length,
                Look.ClosePair => Bell((i - centre) / sigma) + second * Bell((i - centre - side * apart) / sigma),
                _ => Bell((i - centre) / sigma),
            };
            window[i] = (float)Math.Max(0, Math.Round(level + Math.Sqrt(level) * dice.Normal()));
        }

        return window;
    }

    private static double Bell(double z) => PortableMath.Exp(-z * z / 2);
}
