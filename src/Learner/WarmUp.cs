using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

public static class WarmUp
{
    /// <summary>
    /// Learns a tiny made-up survey, and throws the result away. Most of the learning stage's time is the compiling of its code,
    /// on one thread; this lets a spare core do that while the program starts.
    /// </summary>
    public static void Run()
    {
        const int Stars = 12, Scans = 8;
        var rows = new Detection[Stars * Scans];
        for (int row = 0; row < rows.Length; row++)
        {
            var (ra, dec) = (10 + 1e-3 * (row % Stars) + Noise(3 * row), 20 + Noise(3 * row + 1));
            rows[row] = new(row, 100.0 * (row / Stars), ra, dec, 18 + (float)(4e3 * Noise(3 * row + 2))) { Aligns = true };
        }

        var (settings, given) = (Profiles.Generic, new HashSet<string>());
        new LearntSettings(settings, given, isGaia: false).Draw([new(SurveyKind.Generic, rows, settings, given)], _ => { });

        static double Noise(long seed) => 5e-5 * Hashing.Mix(seed) / ulong.MaxValue;
    }
}
