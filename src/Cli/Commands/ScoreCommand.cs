using System.CommandLine;
using Gaia.Xm.Simulator;

namespace Gaia.Xm.Cli;

internal sealed class ScoreCommand : Verb
{
    private readonly Argument<string> result;
    private readonly Option<string> truth;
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
    }

    public override void Run(Call call)
    {
        var card = Scoring.Score(call.Get(result), call.Get(truth)!);
        call.Say(call.Get(json) ? card.ToJson() : card.ToText().TrimEnd());
    }
}
