using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Where a piece was at one time, on a tangent plane, in arcseconds and years.</summary>
internal readonly record struct MeanPosition(
    int Piece, double X, double Y, double Years, double Error, float Mag, float MagError, Band Band);

/// <summary>The sources that their groups left over, each of which may be a piece of a fast star.</summary>
[Experimental("GaiaXmInternal")]
public sealed class Pieces(XmSettings settings)
{
    /// <summary>A motion is ruled out if it is so many errors from the fit's.</summary>
    private const double Sigmas = 3;

    private readonly ErrorModel errors = new(settings);
    private readonly List<int> starts = [];
    private Detection[] rows = [];

    public int Count => starts.Count - 1;

    public TangentPlane Plane { get; private set; }

    /// <summary>One for a piece that is a single visit, and otherwise one for each half of it.</summary>
    internal List<MeanPosition> Positions { get; } = [];

    public ReadOnlySpan<Detection> this[int piece] => rows.AsSpan(starts[piece], starts[piece + 1] - starts[piece]);

    /// <summary>How far the fastest star goes in the whole baseline; 0 if that would not take it out of its group.</summary>
    public static double ReachArcsec(XmSettings settings)
    {
        double reach = settings.Match.FastestArcsec * settings.Survey.BaselineYears;
        return reach > settings.Match.RadiusArcsec ? Math.Min(reach, 800) : 0;
    }

    /// <summary>Could this source be moving fast enough to have left its group within the baseline?</summary>
    public static bool MayBeOne(in SolvedSource solved, double radiusArcsec, double baselineYears)
    {
        ref readonly var fit = ref solved.Source;
        double years = (solved.Quality.LastTime - solved.Quality.FirstTime) / MissionTime.DaysPerYear;
        double speed = fit.HasMotion ? Math.Sqrt(fit.PmRa * fit.PmRa + fit.PmDec * fit.PmDec) : 0;
        double error = fit.HasMotion
            ? Math.Max(fit.PmRaError, fit.PmDecError)
            : Math.Sqrt(12) * Math.Max(fit.RaError, fit.DecError) / years;
        double slowest = 1000 * radiusArcsec / baselineYears;
        return solved.Status == SourceStatus.New
            && (speed - Sigmas * error > slowest / 2 || (years < baselineYears / 3 && speed + Sigmas * error > slowest));
    }

    /// <param name="leftOver">
    /// Source by source, each in time order with its first detection marked. The sources may come in any order.
    /// </param>
    internal void Load(Detection[] leftOver, in TangentPlane plane)
    {
        var pieces = new List<ArraySegment<Detection>>();
        for (int start = 0, end = 1; start < leftOver.Length; start = end++)
        {
            while (end < leftOver.Length && !leftOver[end].OpensSource)
            {
                end++;
            }

            pieces.Add(new(leftOver, start, end - start));
        }

        pieces.Sort((a, b) => Detection.CompareByTime(a[0], b[0]));
        (rows, Plane) = (new Detection[leftOver.Length], plane);
        starts.Clear();
        starts.Add(0);
        Positions.Clear();
        foreach (var piece in pieces)
        {
            piece.CopyTo(rows, starts[^1]);
            starts.Add(starts[^1] + piece.Count);
            double years = (piece[^1].Time - piece[0].Time) / MissionTime.DaysPerYear;
            bool moved = years * settings.Match.FastestArcsec > 3 * errors.ArcsecOf(piece[0]);
            int half = 1;
            while (half < piece.Count && (!moved || 2 * piece[half].Time < piece[0].Time + piece[^1].Time))
            {
                half++;
            }

            AddPosition(piece[..half]);
            AddPosition(piece[half..]);
        }
    }

    private void AddPosition(ReadOnlySpan<Detection> part)
    {
        double x = 0, y = 0, time = 0, weights = 0;
        foreach (ref readonly var row in part)
        {
            var ((east, north), error) = (Plane.Project(row.Direction), errors.ArcsecOf(row));
            double weight = 1 / (error * error);
            (x, y, time, weights) = (x + weight * east, y + weight * north, time + weight * row.Time, weights + weight);
        }

        if (part is [var first, ..])
        {
            float magError = errors.VariancesOf(first).Mag is > 0 and var variance ? (float)Math.Sqrt(variance) : 0.2f;
            double years = time / weights / MissionTime.DaysPerYear, error = 1 / Math.Sqrt(weights);
            Positions.Add(new(Count - 1, x / weights, y / weights, years, error, first.Mag, magError, first.Band));
        }
    }
}
