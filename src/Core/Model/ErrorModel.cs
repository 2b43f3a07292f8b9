using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>
/// Gives each detection its errors: by the law for its kind of row, or else by its survey's profile. One thread uses it.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class ErrorModel(XmSettings settings)
{
    /// <summary>
    /// More kinds of row than this are looked up afresh, which a table of many bands would otherwise make slow.
    /// </summary>
    private const int Remembered = 64;

    private readonly RowLaws?[] kinds = new RowLaws?[Remembered];

    public static ErrorBasis PositionBasisOf(in Detection row) =>
        row.AlErrorMas > 0 || row.AcErrorMas > 0 ? ErrorBasis.Stated : MagBasisOf(row);

    public static ErrorBasis MagBasisOf(in Detection row) =>
        !float.IsFinite(row.Mag) ? ErrorBasis.Nothing : row.MagError > 0 ? ErrorBasis.MagError : ErrorBasis.Mag;

    /// <summary>Square mas, along and across scan or in dec and ra; and the square of the magnitude's error, or NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Al, double Ac, double Mag) VariancesOf(in Detection row)
    {
        var kind = KindOf(row);
        double al = kind.Unstated.VarianceOf(row), ac = al * kind.Unstated.AcrossSquared;
        return (
            row.AlErrorMas > 0 ? kind.Stated.VarianceAt(row.AlErrorMas) : al,
            row.AcErrorMas > 0 ? kind.Stated.VarianceAt(row.AcErrorMas) : ac,
            kind.Mag?.VarianceOf(row) ?? double.NaN);
    }

    /// <summary>The larger of the two errors.</summary>
    public double ArcsecOf(in Detection row)
    {
        var (al, ac, _) = VariancesOf(row);
        return Math.Sqrt(Math.Max(al, ac)) / 1000;
    }

    /// <summary>Of the laws that a row can use, that of the best basis; then its band's own; then its survey's own.</summary>
    private static ErrorLaw? Choose(IEnumerable<ErrorLaw> laws, SurveyKind survey, Band band) => laws
        .Where(law => (law.Survey.Length == 0 || law.Survey == survey.Profile()) && (law.Band ?? band) == band)
        .OrderBy(law => 4 * (int)law.From + (law.Band is null ? 2 : 0) + (law.Survey.Length == 0 ? 1 : 0))
        .FirstOrDefault();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RowLaws KindOf(in Detection row)
    {
        var basis = MagBasisOf(row);
        int slot = (int)(((row.Band.Code + (ulong)row.Survey * 4 + (ulong)basis) * 0x9E3779B97F4A7C15) >> 58);
        return kinds[slot] is { } kind && kind.Band.Code == row.Band.Code && kind.Survey == row.Survey && kind.Basis == basis
            ? kind
            : Find(slot, row.Survey, row.Band, basis);
    }

    private RowLaws Find(int slot, SurveyKind survey, Band band, ErrorBasis basis)
    {
        for (int tried = 0; tried < Remembered && kinds[slot] is { } kind; tried++, slot = (slot + 1) % Remembered)
        {
            if (kind.Band == band && kind.Survey == survey && kind.Basis == basis)
            {
                return kind;
            }
        }

        var (profile, laws) = (settings.For(survey).Survey, settings.Survey.PositionErrors);
        var stated = Choose(laws.Where(law => law.From == ErrorBasis.Stated), survey, band)
            ?? new(ErrorBasis.Stated, profile.ErrorFloorMas, 1);
        var unstated = Choose(laws.Where(law => law.From >= basis), survey, band)
            ?? new(ErrorBasis.Nothing, profile.AlErrorMas) { Across = profile.AcErrorMas / profile.AlErrorMas };
        var mag = Choose(settings.Survey.MagErrors.Where(law => law.From >= basis), survey, band);
        return kinds[slot] = new(survey, band, basis, stated, new(unstated), mag is null ? null : new(mag));
    }

    private sealed record RowLaws(
        SurveyKind Survey, Band Band, ErrorBasis Basis, ErrorLaw Stated, TabulatedLaw Unstated, TabulatedLaw? Mag);

    /// <summary>A law of the magnitude or of its error. The first is worked out only once for each step of magnitude.</summary>
    private sealed class TabulatedLaw(ErrorLaw law)
    {
        private const int StepsPerMag = 16, Brightest = -40, Faintest = 60;

        private readonly double[]? steps =
            law is { From: ErrorBasis.Mag, Scale: > 0 } ? new double[(Faintest - Brightest) * StepsPerMag] : null;

        public double AcrossSquared { get; } = law.Across * law.Across;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double VarianceOf(in Detection row)
        {
            if (steps is null)
            {
                return law.VarianceAt(row.MagError);
            }

            int step = Math.Clamp((int)((row.Mag - Brightest) * StepsPerMag), 0, steps.Length - 1);
            return steps[step] > 0 ? steps[step] : steps[step] = law.VarianceAt(Brightest + (step + 0.5) / StepsPerMag);
        }
    }
}
