using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>What was learnt from the survey's own repeats: stated against measured errors, and the exposures' offsets.</summary>
internal sealed class LearningSection(Findings findings, XmSettings settings) : ISection
{
    private const int MostPlots = 12;

    private const string Laws = "survey.position_errors";

    public string Key => "learning";

    public string Title => "What was learnt";

    public bool IsEmpty => findings.Sampled == 0 && settings.Survey.Learn;

    public Offsets Offsets { get; } = new();

    /// <summary>Offsets belong to no group.</summary>
    public void Add(in SolvedGroup group)
    {
    }

    /// <summary>The errors and the worst exposures are under <c>learnt</c>, which is written with or without a report.</summary>
    public JsonObject Summary() => new()
    {
        ["moved_detections"] = Offsets.MovedDetections,
        ["median_offset_mas"] = Offsets.MovedDetections > 0 ? Offsets.MedianMas : null,
        ["offset_mas"] = Offsets.MovedDetections > 0 ? Offsets.LengthsMas.Summary() : null,
    };

    public void Write(Page page)
    {
        if (!settings.Survey.Learn)
        {
            page.Paragraph("Learning was turned off, with survey.learn, so the errors are those of the rows and the profile.");
            return;
        }

        page.Paragraph(findings.Repeats == 0
            ? $"Too few stars repeat, among the {Prose.Count(findings.Sampled, "detection")} sampled, to learn the survey from. "
                + "The profile’s errors and densities are kept."
            : $"The errors were measured from the scatter of {Prose.Count(findings.Repeats, "repeat")} about their stars. "
                + $"They are in one coordinate{(page.IsGaia ? "; where a row states none, along scan" : "")}."
                + (findings.Learnt.ContainsKey(Laws) ? "" : $" The learnt laws were not used, since {Laws} was set."));
        page.Remarks(findings.Warnings);
        WriteErrors(page);
        if (Offsets.MovedDetections > 0)
        {
            OffsetFigures.Write(page, Offsets);
        }
        else if (settings.Survey.MaxOffsetArcsec > 0)
        {
            page.Paragraph("No exposure was found to lie apart from the others, so none was moved.");
        }
    }

    /// <summary>That of the bin which holds the middle detection.</summary>
    private static double Median(ErrorBin[] bins, Func<ErrorBin, double> value)
    {
        long total = bins.Sum(bin => (long)bin.Count), seen = 0;
        return value(bins.OrderBy(value).First(bin => 2 * (seen += bin.Count) >= total));
    }

    private void WriteErrors(Page page)
    {
        var kinds = findings.Errors.GroupBy(bin => (bin.Survey, bin.Band, bin.From)).Select(kind => kind.ToArray()).ToList();
        if (kinds.Count == 0)
        {
            return;
        }

        page.Row(() =>
        {
            foreach (var bins in kinds.Where(bins => bins[0].From != ErrorBasis.Nothing).Take(MostPlots))
            {
                page.Figure(Name(bins[0]), title => ErrorPlot.Draw(title, bins), Formula(bins[0]));
            }

            page.Table("Median errors", ["Rows", "Repeats", "Before", "Measured"], kinds.Select(bins => new[]
            {
                Name(bins[0]),
                Prose.Count(bins.Sum(bin => (long)bin.Count)),
                $"{Prose.Mas(Median(bins, bin => bin.StatedMas))}\n{(bins[0].From == ErrorBasis.Stated ? "stated" : "profile")}",
                Prose.Mas(Median(bins, bin => bin.MeasuredMas)),
            }), wrapNames: true);
        });
    }

    private string Name(ErrorBin bin) => string.Join(", ", new[]
    {
        bin.From switch
        {
            ErrorBasis.Stated => "By stated error",
            ErrorBasis.MagError => "By magnitude error",
            ErrorBasis.Mag => "By magnitude",
            _ => "With no magnitude",
        },
        findings.Profiles.Count > 1 ? bin.Survey.Profile() : null,
        bin.Band == default ? null : $"band {bin.Band}",
    }.OfType<string>());

    private string? Formula(ErrorBin bin)
    {
        var law = settings.Survey.PositionErrors.FirstOrDefault(
            law => law.From == bin.From && law.Survey == bin.Survey.Profile() && (law.Band ?? default) == bin.Band);
        if (law is null || !findings.Learnt.ContainsKey(Laws))
        {
            return null;
        }

        string term = law.From switch
        {
            ErrorBasis.Stated => $"{law.Scale} times the stated error",
            ErrorBasis.MagError => $"{Prose.Mas(law.Scale)} times the magnitude’s error",
            _ => $"{Prose.Mas(law.Scale)} × 10^({law.Slope} × (mag − 20))",
        };
        string sum = law.Scale == 0 ? Prose.Mas(law.Floor)
            : law.Floor == 0 ? term
            : $"{term}, with {Prose.Mas(law.Floor)} added in quadrature";
        return $"The law is {sum}{(law.Scale > 0 && double.IsFinite(law.Most) ? $", up to {Prose.Mas(law.Most)}" : "")}.";
    }
}
