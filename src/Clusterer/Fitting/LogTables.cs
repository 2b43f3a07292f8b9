using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Logarithms of counts, tabulated as far as they are asked for.</summary>
internal sealed class LogTables
{
    private Logarithms[] rows = [default];

    public double Log(int n) => At(n).Log;

    /// <summary>ln n!</summary>
    public double Factorial(int n) => At(n).Factorial;

    /// <summary>ln Γ(n + ½) − ln Γ(½).</summary>
    public double HalfRising(int n) => At(n).HalfRising;

    private ref Logarithms At(int n)
    {
        if (n >= rows.Length)
        {
            Extend(n);
        }

        return ref rows[n];
    }

    private void Extend(int most)
    {
        int known = rows.Length;
        Arrays.Reserve(ref rows, most + 1);
        for (int n = known; n < rows.Length; n++)
        {
            double log = PortableMath.Log(n);
            rows[n] = new(log, rows[n - 1].Factorial + log, rows[n - 1].HalfRising + PortableMath.Log(n - 0.5));
        }
    }

    private readonly record struct Logarithms(double Log, double Factorial, double HalfRising);
}
