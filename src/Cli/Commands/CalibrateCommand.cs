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
    private readonly Option<string[]> set, column;

    public CalibrateCommand()
        : base(
            "calibrate",
            "Learn from detections where the spikes of bright stars lie, for --regions.",
            "gaia-xm calibrate detections.csv --out regions.toml",
            "gaia-xm run detections.csv --regions regions.toml --out result")
    {
        files = HasFiles();
        output = HasText("--out", "REGIONS.toml", "The regions. A picture of each density map goes beside them.", required: true);
        set = Has(CycleOptions.SetOption());
        column = Has(CycleOptions.ColumnOption());
    }

    public override void Run(Call call)
    {
        string path = OutputFile.Checked(call.Get(output)!, ".toml");
        var bins = Calibrate(call);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        string stem = Path.ChangeExtension(path, null);
        foreach (var bin in bins)
        {
            Publish(bin, $"{stem}-{(bin.Map.Ghosts ? "ghosts" : "spikes")}-{Math.Max(0, bin.Map.SourceMag.Brightest):00}.svg");
            call.Say($"{bin.Title,-22}{bin.Finding}");
        }

        File.WriteAllText(path + ".partial", Calibrator.RegionsOf(bins).ToToml());
        File.Move(path + ".partial", path, overwrite: true);
        if (bins.Count(bin => bin.TooLittleData) is > 0 and int thin)
        {
            call.Terminal.Warn(
                $"{thin} of {bins.Length} magnitude bins have too little data. More transits of stars that bright would mend it.");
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

    private CalibratedBin[] Calibrate(Call call)
    {
        var (job, layout) = (call.Job, new InputLayout("gaia", CycleOptions.Columns(call, column)));
        using var calibration = new SpilledCalibration(Profiles.Gaia.With(CycleOptions.Pairs(call, set)).Classifier, job);
        var input = new DetectionFiles(call.Get(files));
        foreach (var batch in FileProgress.Track(job, "read", input.TotalBytes, done =>
            input.Read(layout, job.Threads, job.Warn, done)))
        {
            calibration.Add(batch.Span);
            batch.Dispose();
        }

        return calibration.Usable > 0
            ? calibration.Calibrate()
            : throw new InputException(
                $"No row of {call.Get(files)[0]} has both a mag and a scan_angle, which calibration needs. If the columns "
                + "have other names, give --column mag=HEADER or --column scan_angle=HEADER.");
    }
}
