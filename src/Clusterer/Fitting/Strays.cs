using System.Runtime.CompilerServices;
using Gaia.Xm.Core;
using static Gaia.Xm.Core.PortableMath;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// The long tail of the errors. A stray of grade 1 has errors a fixed factor larger. Each further grade has twice the variance
/// and is half as common, so the tail falls as the fourth power of the distance. Grade 0 is no stray.
/// </summary>
internal sealed class Strays
{
    public const int Grades = 12;

    private readonly double firstWeight, logFirstPrice;

    public Strays(LikelihoodSettings settings)
    {
        firstWeight = 1 / (settings.StrayErrorFactor * settings.StrayErrorFactor);
        LogShare = Log(settings.StrayShare);
        LogFirstWeight = Log(firstWeight);
        logFirstPrice = LogShare + LogFirstWeight;
        ChiSquared = -2 * logFirstPrice / (1 - firstWeight);
    }

    public double LogShare { get; }

    public double LogFirstWeight { get; }

    /// <summary>The χ² beyond which a detection is likelier as a stray.</summary>
    public double ChiSquared { get; }

    /// <summary>In a fit, where an ordinary detection's is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WeightOf(int grade) => grade == 0 ? 1 : firstWeight / (1 << (grade - 1));

    /// <summary>The likeliest grade for a detection with that χ².</summary>
    public int GradeOf(double chiSquared)
    {
        int grade = chiSquared > ChiSquared ? 1 : 0;
        while (grade is > 0 and < Grades && chiSquared * WeightOf(grade) > 8 * Ln2)
        {
            grade++;
        }

        return grade;
    }

    /// <summary>What some detections pay for their strays: for being rare, and for their wider errors.</summary>
    public double LogPrice(in Totals totals) => totals.Strays * logFirstPrice - (totals.Grades - totals.Strays) * 2 * Ln2;

    /// <summary>The log density of a detection with that χ², over the peak of its own errors.</summary>
    public double LogDensity(double chiSquared) => GradeOf(chiSquared) is var grade and > 0
        ? logFirstPrice - (grade - 1) * 2 * Ln2 - chiSquared * WeightOf(grade) / 2
        : -chiSquared / 2;
}
