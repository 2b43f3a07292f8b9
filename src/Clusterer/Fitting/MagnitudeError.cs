using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>A magnitude's error, in steps of a tenth or so, so that its weight and its logarithm come from a table.</summary>
internal readonly struct MagnitudeError(double variance)
{
    private const int StepBits = 2, Shift = 52 - StepBits, Steps = 28 << StepBits;
    private const long Least = (1023L - 22) << StepBits;

    private static readonly (double Weight, double Log)[] Table = [.. Enumerable.Range(0, Steps)
        .Select(step => BitConverter.Int64BitsToDouble(((Least + step) << Shift) | (1L << (Shift - 1))))
        .Select(middle => (1 / middle, PortableMath.Log(middle) / 2))];

    private readonly byte step = (byte)Math.Clamp((BitConverter.DoubleToInt64Bits(variance) >> Shift) - Least, 0, Steps - 1);

    public double Weight => Table[step].Weight;

    public double Log => Table[step].Log;
}
