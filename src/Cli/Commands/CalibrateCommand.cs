using System.CommandLine;
using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Cli;

internal sealed class CalibrateCommand : Verb
{
    private readonly Argument<string[]> files;
    private readonly Option<string> output;
    private readonly Option<bool> asProfile;
    private readonly Option<string[]> set, column;

    public CalibrateCommand()
        : base(
            "calibrate",
            "Learn a survey from its detections: for Gaia, the spike regions, for --regions; for "
            + "any other, a profile, for --profile.",
            "gaia-xm calibrate detections.csv --out regions.toml",
            "gaia-xm run detections.csv --regions regions.toml --out result",
            "gaia-xm calibrate imaging.csv --out survey.toml",
            "gaia-xm run more.csv --profile survey.toml --out result")
    {
        files = HasFiles();
        output = HasText(
            "--out", "FILE.toml", "The regions, with a picture of each density map beside them; or the profile.", required: true);
        asProfile =
            HasFlag("--as-profile", "Write a profile of errors, densities and radii, even for detections with scan angles.");
        set = Has(CycleOptions.SetOption());
        column = Has(CycleOptions.ColumnOption());
    }

    public override void Run(Call call)
    {
        string path = OutputFile.Checked(call.Get(output)!, ".toml");
        if (call.Get(asProfile) || Calibrate(call) is not { } bins)
        {
            WriteProfile(call, path);
            return;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        string stem = Path.ChangeExtension(path, null);
        foreach (var bin in bins)
        {
            Publish(bin, $"{stem}-{(bin.Map.Ghosts ? "ghosts" : "spikes")}-{Math.Max(0, bin.Map.SourceMag.Brightest):00}.svg");
            call.Say($"{bin.Title,-22}{bin.Finding}");
        }

        Write(path, Calibrator.RegionsOf(bins).ToToml());
        if (bins.Count(bin => bin.TooLittleData) is > 0 and int thin)
        {
            call.Terminal.Warn(
                $"{thin} of {bins.Length} magnitude bins have too little data. More transits of "
                + "stars that bright would mend it.");
        }

        call.Say($"The regions are in {path}, and the density maps in {stem}-*.svg.");
    }

    /// <summary>A bin with no transits has no map, and must not be left with an earlier calibration's.</summary>
    private static void Publish(CalibratedBin bin, string picture)
    {
        File.Delete(picture);
        if (bin.Map.Transits > 0)
        {
            File.WriteAllText(picture, MapPicture.Draw(bin));
        }
    }

    private static void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllText(path + ".partial", text);
        File.Move(path + ".partial", path, overwrite: true);
    }

    private void WriteProfile(Call call, string path)
    {
        var request = new CycleRequest { Settings = CycleOptions.Pairs(call, set), Columns = CycleOptions.Columns(call, column) };
        var findings = RunCommand.Ingested(call, call.Get(files), request, work: null, (ledger, job) =>
        {
            var (worker, cycle) = (new Worker(ledger, job), ledger.Find(null));
            while ((cycle.Round?.State ?? cycle.Solved).Findings is null && worker.Step())
            {
            }

            return (cycle.Round?.State ?? cycle.Solved).Findings!;
        });
        if (findings.Repeats == 0 || findings.Profiles.Count > 1)
        {
            throw new InputException(findings.Repeats == 0
                ? $"Too few stars repeat in {call.Get(files)[0]} to learn a profile from. Spike "
                    + "regions need a mag and a scan_angle: "
                    + "if it has those under other names, give --column mag=HEADER or --column scan_angle=HEADER."
                : $"The files are of several surveys ({string.Join(", ", findings.Profiles)}). A profile "
                    + "is of one: give its files alone.");
        }

        var values = findings.Learnt.Concat(request.Settings.Where(pair => pair.Key != "model")).ToDictionary();
        var profile = new SurveyProfile(new(findings.Profiles[0], request.Columns), values);
        Write(path, ProfileText.Of(profile, $"Learnt by gaia-xm calibrate from {findings.Repeats} repeats."));
        findings.Warnings.ToList().ForEach(call.Terminal.Warn);
        call.Say($"Learnt from {findings.Repeats:N0} repeats. The profile is in {path}, for --profile.");
    }

    /// <summary>Null if no detection has both a magnitude and a scan angle.</summary>
    private CalibratedBin[]? Calibrate(Call call)
    {
        var (job, layout) = (call.Job, new InputLayout("", CycleOptions.Columns(call, column)));
        using var calibration = new SpilledCalibration(Profiles.Gaia.With(CycleOptions.Pairs(call, set)).Classifier, job);
        var input = new DetectionFiles(call.Get(files));
        foreach (var batch in FileProgress.Track(job, "read", input.TotalBytes, done =>
            input.Read(layout, job.Threads, job.Warn, done)))
        {
            calibration.Add(batch.Span);
            batch.Dispose();
        }

        return calibration.Usable > 0 ? calibration.Calibrate() : null;
    }
}
