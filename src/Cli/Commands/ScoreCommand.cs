using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Report;
using Gaia.Xm.Simulator;

namespace Gaia.Xm.Cli;

internal sealed class ScoreCommand : Verb
{
    private readonly Argument<string> result;
    private readonly Option<string> truth, report;
    private readonly Option<bool> json;

    public ScoreCommand()
        : base("score", "Judge a result against the truth of a simulation.", "gaia-xm score result --truth sky/truth.csv")
    {
        result = Has(new Argument<string>("DIR") { Description = "The folder of a result, in any format." });
        truth = HasText(
            "--truth",
            "FILE",
            "A table of transit_id and source_id, which is empty for a spurious detection. "
                + "A catalogue beside it gives the true motions.",
            required: true);
        json = HasFlag("--json", "Everything, for scripts.");
        report = HasText("--report", "FILE.html", "Also write a page: what is false, the fits' bias, and a calibration plot.");
    }

    /// <summary>Scores a result, and writes the page if one is named.</summary>
    public static Scorecard Score(string result, string truth, string? page)
    {
        if (page is null)
        {
            return Scoring.Score(result, truth);
        }

        // The extension is not enough here, since the result's own report has the same.
        if (Directory.Exists(page) || Path.GetFileName(page).Length == 0)
        {
            throw new InputException($"--report takes the name of a .html file to write, and '{page}' is a folder.");
        }

        if (File.Exists(page) && !ScorePage.IsAt(page))
        {
            throw new InputException(
                $"The score's page would overwrite {page}, which is not one. Move it, or choose another name.");
        }

        var card = Scoring.Score(result, truth);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(page))!);
        File.WriteAllText(page, ScorePage.Of(Judge(card, result, truth)));
        return card;
    }

    public override void Run(Call call)
    {
        var card = Score(call.Get(result), call.Get(truth)!, call.Get(report));
        call.Say(call.Get(json) ? card.ToJson() : card.ToText().TrimEnd());
        if (call.Get(report) is { } page && !call.Get(json))
        {
            call.Say($"\nThe page is in {page}.");
        }
    }

    private static Judgement Judge(Scorecard card, string result, string truth)
    {
        var (sources, fast, motion, parallax, probability, reliability, _) = card.Trust;
        JudgedFit?[] fits = [Fit("Motion", motion), Fit("Parallax", parallax)];
        return new(
            result, truth, card.Detections, new(card.WholeStars, card.Stars),
            new(sources.FalseOfOneDetection + sources.FalseOfSeveral, sources.Count), sources.FalseOfOneDetection,
            fast is null ? null : new(
                FastStarScore.FastMasPerYear, new(fast.False, fast.Published), fast.FalseOverFiveErrors,
                fast.Unjudged, Of(fast.Whole)),
            [.. fits.OfType<JudgedFit>()],
            [.. probability?.Bins
                .Select(bin => new JudgedBin(bin.From, bin.To, bin.Matches, bin.MeanClaimed, bin.RightShare)) ?? []],
            Of(probability?.WrongDoubted), Of(reliability?.ReliableReal), Of(reliability?.RealReliable));

        static Proportion Of(Fraction? fraction) => new(fraction?.Count ?? 0, fraction?.Of ?? 0);

        static JudgedFit? Fit(string name, FitScore? fit) =>
            fit is null
                ? null
                : new(name, fit.Values, fit.Slope, fit.SlopeError, fit.PullMean, fit.PullWidth, fit.RobustPullWidth);
    }
}
