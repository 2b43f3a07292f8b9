using System.Runtime.Intrinsics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>The Gaussian priors on motion and parallax, one in each lane. The last is all but flat, and has no weight.</summary>
internal sealed class MotionPriors(LikelihoodSettings settings)
{
    public const int Distant = 0, Fast = 2, Flat = 3;

    private const double FlatPrecision = 1e-6;

    private readonly Vector256<double> heights = Lanes(prior => HeightOf(settings, prior), 0);

    /// <summary>1 / σμ², in arcseconds and years.</summary>
    public Vector256<double> MotionPrecision { get; } = Lanes(prior => Precision(settings.PriorMotionsMas[prior]), FlatPrecision);

    /// <summary>1 / σϖ².</summary>
    public Vector256<double> ParallaxPrecision { get; } =
        Lanes(prior => Precision(settings.PriorParallaxesMas[prior]), FlatPrecision);

    /// <summary>The weight over σμ² σϖ, in the present group.</summary>
    public Vector256<double> Height { get; private set; }

    /// <summary>Nearby stars lie all round us, so they are a smaller share of a crowded field.</summary>
    public void Suit(double sourceDensity) =>
        Height = heights * Vector256.Create(Math.Min(1, settings.NearbyDensity / sourceDensity)).WithElement(Distant, 1);

    private static double HeightOf(LikelihoodSettings settings, int prior) =>
        settings.PriorWeights[prior] * Precision(settings.PriorMotionsMas[prior]) * 1000 / settings.PriorParallaxesMas[prior];

    private static double Precision(double mas) => 1e6 / (mas * mas);

    private static Vector256<double> Lanes(Func<int, double> of, double flat) => Vector256.Create(of(0), of(1), of(2), flat);
}
