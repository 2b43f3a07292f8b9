using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>How far a cluster and its fit can be trusted. A value that the data cannot give is NaN.</summary>
public record struct FitQuality
{
    /// <summary>Of the earliest and latest detection, in days since J2010.0.</summary>
    public double FirstTime, LastTime;

    /// <summary>The root of χ² for each degree of freedom: near 1 if the detections' errors explain their scatter.</summary>
    public float UnitWeightError;

    /// <summary>The chance that most of the detections are of one real object.</summary>
    public float Reliability;

    public Correlations Correlations;

    [Experimental("GaiaXmInternal")]
    public static FitQuality Unknown { get; } = new()
    {
        FirstTime = double.NaN,
        LastTime = double.NaN,
        UnitWeightError = float.NaN,
        Reliability = float.NaN,
        Correlations = Correlations.Unknown,
    };
}

/// <summary>The correlations of the five parameters, in the order of <see cref="Names"/>.</summary>
public record struct Correlations
{
    public const int Count = 10;

    private InlineArray10<float> values;

    /// <summary>As the Gaia archive has them.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "ra_dec_corr", "ra_parallax_corr", "ra_pmra_corr", "ra_pmdec_corr", "dec_parallax_corr", "dec_pmra_corr",
        "dec_pmdec_corr", "parallax_pmra_corr", "parallax_pmdec_corr", "pmra_pmdec_corr",
    ];

    [Experimental("GaiaXmInternal")]
    public static Correlations Unknown
    {
        get
        {
            var unknown = default(Correlations);
            ((Span<float>)unknown.values).Fill(float.NaN);
            return unknown;
        }
    }

    public float this[int index]
    {
        readonly get => values[index];
        set => values[index] = value;
    }

    public readonly bool Equals(Correlations other) => ((ReadOnlySpan<float>)values).SequenceEqual(other.values);

    public override readonly int GetHashCode() => values[0].GetHashCode();
}
