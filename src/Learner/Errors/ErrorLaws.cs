using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;

namespace Gaia.Xm.Learner;

/// <summary>
/// One survey's laws: for each basis that its rows have, one for all bands and one for each band with enough repeats.
/// </summary>
internal sealed class ErrorLaws
{
    /// <summary>Residuals, of which a detection gives two for its position.</summary>
    private const int FewestForSurvey = 60, FewestForBand = 200, MostBands = 16;

    /// <summary>Fewer stars may be the quiet ones, and cannot show that the stated errors are too large for the rest.</summary>
    private const int FewestToNarrow = 20;

    private const double LeastMas = 0.005, LeastMag = 0.0005;

    /// <summary>Where one stated error is so many times the other, the survey does not measure that way at all.</summary>
    private const double Lopsided = 10;

    private readonly SurveyKind survey;

    public ErrorLaws(SurveyKind survey, List<Residual> residuals, int stars, XmSettings profile)
    {
        this.survey = survey;
        double across = AcrossRatio(residuals);
        var (positions, magnitudes) = (new LawFits(), new LawFits());
        var typical = new LawFit(ErrorBasis.Nothing);
        var unstated = residuals.Where(residual => ErrorModel.PositionBasisOf(residual.Detection) != ErrorBasis.Stated);
        bool positionsByMag = stars >= FewestToNarrow && MagErrorWorth.IsLow(unstated, residual => residual.Al, LeastMas);
        bool magnitudesByMag = stars >= FewestToNarrow && MagErrorWorth.IsLow(residuals, residual => residual.Mag, LeastMag);
        foreach (var (row, al, ac, mag) in residuals)
        {
            var (basis, value) = BasisOf(row, ErrorModel.PositionBasisOf(row), positionsByMag);
            var (magBasis, magValue) = BasisOf(row, ErrorModel.MagBasisOf(row), magnitudesByMag);
            bool stated = basis == ErrorBasis.Stated;
            double alPart = !stated || IsMeasured(row.AlErrorMas, row.AcErrorMas) ? al : double.NaN;
            double acPart = !stated ? ac / (across * across) : IsMeasured(row.AcErrorMas, row.AlErrorMas) ? ac : double.NaN;
            positions.Add(basis, row.Band, stated ? row.AlErrorMas : value, alPart);
            positions.Add(basis, row.Band, stated ? row.AcErrorMas : value, acPart);
            typical.Add(0, alPart);
            typical.Add(0, acPart);
            magnitudes.Add(magBasis, row.Band, magValue, mag);
        }

        foreach (var (law, fit, shown) in Solve(positions, LeastMas))
        {
            double smallest = fit.Bins[0].Value;
            bool overstated = stars < FewestToNarrow && law.VarianceAt(smallest) < smallest * smallest;
            Positions.Add(law.From != ErrorBasis.Stated ? law with { Across = across }
                : overstated ? law with { Floor = 0, Scale = 1 }
                : law);
            Bins.AddRange(fit.Bins.Where(_ => shown).Select(bin => Describe(Positions[^1], bin, profile.Survey)));
        }

        // For the odd row that lacks what the others have, and is then seldom a good one.
        if (Positions.Count > 0 && !Positions.Any(law => law.From == ErrorBasis.Nothing && law.Band is null)
            && typical.Solve(LeastMas) is { } plain)
        {
            double floor = Rounding.ToSteps(1.5 * plain.Floor, 2);
            Positions.Add(plain with { Survey = survey.Profile(), Floor = floor, Across = across });
        }

        Magnitudes.AddRange(Solve(magnitudes, LeastMag).Select(solved => solved.Law));
    }

    public List<ErrorLaw> Positions { get; } = [];

    public List<ErrorLaw> Magnitudes { get; } = [];

    public List<ErrorBin> Bins { get; } = [];

    /// <summary>With no law of its <c>mag_error</c>, a row follows that of its magnitude.</summary>
    private static (ErrorBasis Basis, double Value) BasisOf(in Detection row, ErrorBasis best, bool byMag) =>
        best != ErrorBasis.MagError ? (best, row.Mag) : byMag ? (ErrorBasis.Mag, row.Mag) : (best, row.MagError);

    private static bool IsMeasured(float error, float otherError) => error > 0 && !(error > Lopsided * otherError);

    private static double AcrossRatio(List<Residual> residuals)
    {
        var scanned = residuals.FindAll(residual => float.IsFinite(residual.Detection.ScanAngle)
            && ErrorModel.PositionBasisOf(residual.Detection) != ErrorBasis.Stated);
        double ratio = Math.Sqrt(scanned.Median(residual => residual.Ac) / scanned.Median(residual => residual.Al));
        return scanned.Count >= FewestForSurvey / 2 && ratio is > 0.01 and < 100 ? Rounding.ToSteps(ratio, 8) : 1;
    }

    private IEnumerable<(ErrorLaw Law, LawFit Fit, bool Shown)> Solve(LawFits fits, double least)
    {
        foreach (var basis in Enum.GetValues<ErrorBasis>())
        {
            var bands = fits.ByBand.Where(pair => pair.Key.Basis == basis && pair.Value.Count >= FewestForBand)
                .OrderByDescending(pair => pair.Value.Count).ThenBy(pair => pair.Key.Band.Code).Take(MostBands)
                .Where(pair => pair.Value.Count < fits.All[basis].Count).OrderBy(pair => pair.Key.Band.Code).ToList();
            if (fits.All.TryGetValue(basis, out var all) && all.Count >= FewestForSurvey && all.Solve(least) is { } shared)
            {
                yield return (shared with { Survey = survey.Profile() }, all, bands.Count == 0);
            }

            foreach (var (key, fit) in bands)
            {
                if (fit.Solve(least) is { } own)
                {
                    yield return (own with { Survey = survey.Profile(), Band = key.Band }, fit, true);
                }
            }
        }
    }

    private ErrorBin Describe(ErrorLaw law, (double Value, double Variance, int Count) bin, SurveySettings profile) => new()
    {
        Survey = survey,
        Band = law.Band ?? default,
        From = law.From,
        Value = (float)bin.Value,
        StatedMas = (float)(law.From == ErrorBasis.Stated ? bin.Value : profile.AlErrorMas),
        MeasuredMas = (float)Math.Sqrt(bin.Variance),
        LawMas = (float)Math.Sqrt(law.VarianceAt(bin.Value)),
        Count = bin.Count / 2,
    };

    private sealed class LawFits
    {
        public Dictionary<ErrorBasis, LawFit> All { get; } = [];

        public Dictionary<(ErrorBasis Basis, Band Band), LawFit> ByBand { get; } = [];

        public void Add(ErrorBasis basis, Band band, double value, double squared)
        {
            (All.TryGetValue(basis, out var all) ? all : All[basis] = new(basis)).Add(value, squared);
            if (band != default)
            {
                (ByBand.TryGetValue((basis, band), out var own) ? own : ByBand[(basis, band)] = new(basis)).Add(value, squared);
            }
        }
    }
}
