using System.Text;

namespace Gaia.Xm.Report;

/// <summary>The validation that needs the truth: what is false, and whether fits and probabilities are honest.</summary>
public static class ScorePage
{
    private const string Title = "Gaia.Xm: score against the truth";

    /// <summary>Whether a file is such a page. A pipe or a device has no length, and is not opened.</summary>
    public static bool IsAt(string path)
    {
        byte[] head = new byte[1024];
        if (new FileInfo(path).Length == 0)
        {
            return false;
        }

        using var file = File.OpenRead(path);
        return Encoding.UTF8.GetString(head, 0, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false))
            .Contains($"<title>{Title}</title>", StringComparison.Ordinal);
    }

    public static string Of(Judgement score)
    {
        var page = new Page(isGaia: false);
        page.Header("Score against the truth", () =>
        {
            page.Element(
                "p", $"{Prose.Count(score.Detections, "detection")} of {Prose.Count(score.WholeStars.Of, "star")}.",
                "class=\"lead\"");
            page.Within("div", "class=\"cards\"", () =>
            {
                Card(score.WholeStars, "of stars came out whole", "No stars");
                Card(score.FalseSources, "of sources are false", "No sources");
                Card(score.FastStars?.False ?? default, "of fast stars are false", "No fast stars");
                Card(score.WrongDoubted, "of wrong matches were doubted", score.Calibration.Count > 0 ? "None wrong" : "Unknown");
            });
        });
        page.Within("main", "", () =>
        {
            page.Section("false", "What is false", () => WriteFalse(page, score));
            page.Section("fits", "Bias and pull of the fits", () => WriteFits(page, score.Fits));
            page.Section("calibration", "Calibration of the probabilities", () => WriteCalibration(page, score));
        });
        page.Within("footer", "", () => page.Paragraph(
            $"The result is {score.Result}, and the truth is {score.Truth}. “gaia-xm score --json” gives these numbers."));
        return page.Document(Title);

        void Card(Proportion part, string meaning, string ifNone) => page.Card(
            part.Count, part.Of, meaning, part.Of == 0 ? ifNone : $"{Prose.Count(part.Count)} of {Prose.Count(part.Of)}");
    }

    private static void WriteFalse(Page page, Judgement score)
    {
        var (sources, fast) = (score.FalseSources, score.FastStars);
        page.Paragraph("A source is false unless one star has more than half of its detections." + (fast is null
            ? ""
            : $" A fast star moves over {fast.OverMasPerYear} mas a year; it is also false if its star has under half "
                + "of that motion."));
        page.Row(() =>
        {
            Parts(page, "Sources",
            [
                ("False, of one detection", sources with { Count = score.FalseOfOneDetection }),
                ("False, of several", sources with { Count = sources.Count - score.FalseOfOneDetection }),
                ("Real, of those with a reliability of 0.9 or more", score.ReliableReal),
                ("Reliable, of real ones with five detections or more", score.RealReliable),
            ]);
            Parts(page, "Fast stars", fast is null ? [] :
            [
                ("False", fast.False),
                ("False, and over five errors", fast.False with { Count = fast.FalseOverFiveErrors }),
                ("With no true motion to compare", fast.Unjudged > 0 ? fast.False with { Count = fast.Unjudged } : default),
                ("Whole, of those that truly are so fast", fast.Whole),
            ]);
        });
    }

    private static void WriteFits(Page page, IReadOnlyList<JudgedFit> fits)
    {
        if (fits.Count == 0)
        {
            page.Paragraph(
                "No fit can be judged. That takes a catalogue of true motions beside the truth, and whole stars that carry their "
                + "cluster’s fit: run without --catalogue.");
            return;
        }

        page.Paragraph(
            "A pull is (fitted − true) / error. Unbiased fits have a slope of 1 and a mean pull of 0; honest errors give the "
            + "pulls a width of 1. The robust width passes over outliers. A motion counts as two values.");
        page.Row(() => page.Table(
            "Whole stars that carry their own fit",
            ["", "Values", "Fitted over true", "Mean pull", "Pull width", "Robust width"],
            fits.Select(fit => new[]
            {
                fit.Name,
                Prose.Count(fit.Values),
                fit.Slope is null
                    ? "–"
                    : Prose.Signed($"{fit.Slope:F3}") + (fit.SlopeError is null ? "" : $"\n± {fit.SlopeError:F3}"),
                Prose.Signed($"{fit.PullMean:0.000}"),
                $"{fit.PullWidth:F3}",
                $"{fit.RobustPullWidth:F3}",
            })));
    }

    private static void WriteCalibration(Page page, Judgement score)
    {
        if (score.Calibration.Count == 0)
        {
            page.Paragraph("The result has no probabilities to judge.");
            return;
        }

        page.Paragraph(
            "A match is right if its detection is of the star that leads its source, and doubted if its probability is "
            + "under 0.9. Honest probabilities lie on the diagonal. Sources of one detection are left out.");
        page.Row(() =>
        {
            page.Figure("Right, against claimed", title => CalibrationPlot.Draw(title, score.Calibration));
            page.Table("By probability", ["Probability", "Matches", "Claimed", "Right"], score.Calibration.Select(bin => new[]
            {
                $"{bin.From} to {bin.To}", Prose.Count(bin.Matches), $"{100 * bin.Claimed:F2}%", $"{100 * bin.Right:F2}%",
            }));
        });
    }

    /// <summary>A share of nothing is left out, and so is a table of such.</summary>
    private static void Parts(Page page, string caption, (string Name, Proportion Part)[] rows)
    {
        if (rows.Any(row => row.Part.Of > 0))
        {
            page.Table(caption, ["", "Count", "Of", "Share"], rows.Where(row => row.Part.Of > 0).Select(row => new[]
            {
                row.Name, Prose.Count(row.Part.Count), Prose.Count(row.Part.Of), Prose.Percent(row.Part.Count, row.Part.Of),
            }), wrapNames: true);
        }
    }
}
