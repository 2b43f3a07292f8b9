using System.Globalization;
using System.Text.Json;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What a result learnt of its surveys, and the exposures that it moved: for the terminal and for <c>summary.json</c>.
/// </summary>
public sealed class LearningSummary(Findings? findings, XmSettings settings)
{
    private const int MostNamed = 20;

    /// <summary>The worst of the badly shifted exposures, each by its worst cell.</summary>
    private readonly List<ExposureOffset> worst = [];

    private long moved, bad;

    public IEnumerable<string> Warnings => (findings?.Warnings ?? []).Concat(worst.Select(offset =>
        $"The exposure at MJD {Text(offset.Time + MissionTime.MjdAtZero, "0.#####")} (time {Text(offset.Time, "0.#####")})"
        + $"{(offset.Band == default ? "" : $" in band {offset.Band}")} lies {Angle(offset.LengthMas)} from the others. "
        + "It was moved onto them for matching; check its astrometry."))
        .Concat(worst.Count == MostNamed ? [$"Only the worst {MostNamed} shifted exposures are named."] : []);

    /// <summary>None where nothing was to be learnt.</summary>
    public IEnumerable<string> Lines
    {
        get
        {
            if (findings is null || !settings.Survey.Learn)
            {
                yield break;
            }

            if (findings.Repeats == 0)
            {
                yield return "Too few stars repeat to learn the survey from, so the profile's errors and densities are kept.";
                yield break;
            }

            var (model, errors) = (settings.Likelihood, findings.Errors.Select(bin => (double)bin.LawMas).ToList());
            var (least, most) = (Angle(errors.Min()), Angle(errors.Max()));
            double ratio =
                findings.Errors.Where(bin => bin.From == ErrorBasis.Stated).Median(bin => bin.MeasuredMas / bin.StatedMas);
            yield return $"Learnt from {findings.Repeats:N0} repeats: errors of {(least == most ? least : $"{least} to {most}")}"
                + (double.IsNaN(ratio) ? "" : $", {Short(ratio)} times those stated")
                + $"; {Short(100 * model.StrayShare)}% strays; {Short(model.SourceDensity)} sources and "
                + $"{Short(model.LoneDensity)} lone "
                + "detections a square arcsecond.";
            yield return $"Matched within {Angle(1000 * settings.Match.RadiusArcsec)}"
                + (settings.Resolver.CatalogueErrorMas > 0
                    ? $", allowing the catalogue {Angle(settings.Resolver.CatalogueErrorMas)}"
                    : "")
                + (moved == 0 ? "; no exposure was moved." : $"; {moved:N0} detections were moved with their exposures")
                + (moved == 0 ? "" : settings.Survey.UsualOffsetMas > 0
                    ? $", usually by {Angle(settings.Survey.UsualOffsetMas)}."
                    : ".");
        }
    }

    public void Add(ReadOnlySpan<ExposureOffset> offsets)
    {
        foreach (var offset in offsets)
        {
            (moved, bad) = (moved + offset.Detections, bad + (offset.IsBad ? offset.Detections : 0));
            if (offset.IsBad)
            {
                var ranked = worst.Append(offset).OrderByDescending(each => each.LengthMas).ThenBy(each => each.Time)
                    .DistinctBy(each => (each.Time, each.Band)).Take(MostNamed).ToList();
                worst.Clear();
                worst.AddRange(ranked);
            }
        }
    }

    public void Write(Utf8JsonWriter json)
    {
        if (findings is null)
        {
            return;
        }

        json.WriteStartObject("learnt");
        json.WriteNumber("sampled", findings.Sampled);
        json.WriteNumber("repeats", findings.Repeats);
        json.WriteStartObject("settings");
        Summary.WriteSettings(json, findings.Learnt);
        json.WriteEndObject();
        Summary.WriteEach(json, "errors", findings.Errors, bin =>
        {
            json.WriteString("survey", bin.Survey.Profile());
            json.WriteString("band", bin.Band.ToString());
            json.WriteString("from", ErrorLaw.WordFor(bin.From));
            json.WriteNumber("value", bin.Value);
            json.WriteNumber("detections", bin.Count);
            json.WriteNumber("stated_mas", bin.StatedMas);
            json.WriteNumber("measured_mas", bin.MeasuredMas);
            json.WriteNumber("law_mas", bin.LawMas);
        });
        json.WriteNumber("moved_detections", moved);
        json.WriteNumber("badly_shifted_detections", bad);
        Summary.WriteEach(json, "worst_exposures", worst, offset =>
        {
            json.WriteNumber("time", offset.Time);
            json.WriteString("band", offset.Band.ToString());
            json.WriteNumber("east_mas", offset.EastMas);
            json.WriteNumber("north_mas", offset.NorthMas);
        });
        json.WriteEndObject();
    }

    private static string Text(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private static string Short(double value) => Text(Rounding.TwoDigits(value), "0.#########");

    private static string Angle(double mas) => mas < 995 ? $"{Short(mas)} mas" : $"{Short(mas / 1000)} arcsec";
}
