using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Simulator;

namespace Gaia.Xm.Cli;

internal sealed class SimulateCommand : Verb
{
    private readonly Option<string> output, catalogue, sky;
    private readonly Option<long?> seed, detections;
    private readonly Option<bool> daily, spurious;
    private readonly Option<string[]> column;

    public SimulateCommand()
        : base(
            "simulate",
            "Observe a catalogue or a named sky as Gaia or a camera would, and write the truth beside the detections.",
            "gaia-xm simulate --sky crowded --detections 500000 --out sky",
            "gaia-xm simulate --catalogue gaia.csv --spurious --daily --out sky")
    {
        output = HasText("--out", "DIR", "Where the files go. An earlier simulation there is replaced.", required: true);
        catalogue = HasText("--catalogue", "FILE", "The stars to observe.");
        sky = HasText("--sky", "NAME", $"One of {string.Join(", ", NamedSkies.Names)}. The first is the default.");
        seed = Has(
            new Option<long?>("--seed") { HelpName = "N", Description = "The same seed gives the same files; 1 by default." });
        detections =
            Has(new Option<long?>("--detections")
            {
                HelpName = "N",
                Description = "The size of a named sky; 100000 by default.",
            });
        daily = HasFlag("--daily", "Write a file of detections for each day.");
        spurious = HasFlag("--spurious", "Add every kind of spurious detection, and the columns that reveal them.");
        column = Has(CycleOptions.ColumnOption());
    }

    public static SimulationOutput Simulate(Call call, SimulationRequest request, string folder)
    {
        long made = 0, expected = request.ExpectedDetections;
        call.Job.Advance("simulate", 0, 1, 0);
        var written = SimulationFiles.Write(request, folder, call.Job.Threads, more =>
            call.Job.Advance("simulate", Math.Min(made += more, expected - 1), expected, made));
        call.Job.Advance("simulate", 1, 1, made);
        return written;
    }

    public override void Run(Call call)
    {
        var request = new SimulationRequest { Daily = call.Get(daily), Spurious = call.Get(spurious) };
        request = request with
        {
            Sky = call.Get(sky)?.ToLowerInvariant() ?? request.Sky,
            Catalogue = call.Get(catalogue) is { } path ? ReadStars(call, path) : null,
            Seed = call.Get(seed) ?? request.Seed,
            Detections = call.Get(detections) ?? request.Detections,
        };
        var written = Simulate(call, request, call.Get(output)!);
        string lists = written.KeepPath is null ? "" : $" --keep {written.KeepPath} --bad-attitude {written.BadAttitudePath}";
        string days = request.Daily ? $", on {written.Days:N0} days," : "";
        call.Say($"{written.Detections:N0} detections of {written.Stars:N0} stars{days} are in {written.DetectionsPath}.");
        call.Say("To cross-match them, and judge the result:");
        call.Say($"  gaia-xm run {written.DetectionsPath} --catalogue {written.CataloguePath}{lists} --out result");
        call.Say($"  gaia-xm score result --truth {written.TruthPath}");
    }

    private List<Source> ReadStars(Call call, string path)
    {
        if (call.Get(sky) is not null)
        {
            throw new InputException("Give --catalogue or --sky, not both.");
        }

        if (call.Get(detections) is not null)
        {
            call.Terminal.Warn("--detections is passed over: with --catalogue, the scanning law decides how many there are.");
        }

        var stars = new List<Source>();
        foreach (var batch in new CatalogueFiles(path, CycleOptions.Columns(call, column))
            .Read(call.Job.Threads, call.Job.Warn, _ => { }))
        {
            stars.AddRange(batch.Span);
            batch.Dispose();
        }

        stars = [.. stars.Distinct()];
        return stars.Count == 0 ? throw new InputException($"{path} has no sources to observe.")
            : stars.CountBy(star => star.SourceId).FirstOrDefault(id => id.Value > 1) is { Value: > 1 } twice
                ? throw new InputException($"{path} has different rows with the source_id {twice.Key}. Remove all but one.")
            : stars;
    }
}
