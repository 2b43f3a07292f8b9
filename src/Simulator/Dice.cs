using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Random numbers that are the same on every processor and in every version of .NET.</summary>
internal sealed class Dice(long seed, long stream)
{
    private ulong state = Hashing.Mix(Hashing.Mix(seed) ^ (ulong)stream);
    private double spare = double.NaN;

    /// <summary>In [0, 1).</summary>
    public double Uniform() => (long)(Hashing.Mix(state += 0x9E3779B97F4A7C15) >> 11) * (1.0 / (1L << 53));

    public double Uniform(double from, double to) => from + (to - from) * Uniform();

    public double LogUniform(double from, double to) => from * PortableMath.Exp(PortableMath.Log(to / from) * Uniform());

    public bool Chance(double probability) => Uniform() < probability;

    /// <summary>A whole number with the given mean: the one below it or the one above.</summary>
    public int Round(double mean) => (int)(mean + Uniform());

    /// <summary>A vector of that length, pointing anywhere.</summary>
    public (double X, double Y) Around(double length)
    {
        var (sin, cos) = PortableMath.SinCosDegrees(Uniform(0, 360));
        return (length * cos, length * sin);
    }

    public double Normal()
    {
        double value = spare;
        spare = double.NaN;
        if (double.IsNaN(value))
        {
            (value, spare) = Around(Math.Sqrt(-2 * PortableMath.Log(1 - Uniform())));
        }

        return value;
    }

    /// <summary>Student's t with four degrees of freedom.</summary>
    public double StudentT4() => Normal() / Math.Sqrt(-PortableMath.Log((1 - Uniform()) * (1 - Uniform()) * (1 - 1e-16)) / 2);
}
