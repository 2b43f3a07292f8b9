using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>What a simulation wrote. A path is null where the sky has no such file.</summary>
/// <param name="DetectionsPath">A file; or, for a daily simulation, a folder of <paramref name="Days"/> files.</param>
public sealed record SimulationOutput(
    long Detections, long Stars, int Days,
    string DetectionsPath, string CataloguePath, string TruthPath, string? KeepPath, string? BadAttitudePath);

/// <summary>Puts a simulated sky and its truth in a folder, and harms nothing else that lies there.</summary>
public static class SimulationFiles
{
    private const string Unfinished = ".unfinished";

    private static readonly string[] Names =
        ["detections", "detections.csv", "catalogue.csv", "keep.csv", "bad-attitude.csv", "fates.csv", "truth.csv"];

    /// <summary>Replaces an earlier simulation in the folder, once the new one is whole.</summary>
    /// <param name="progress">Told each further number of detections made.</param>
    /// <exception cref="InputException">
    /// The request is bad, or the folder holds files of these names that are no simulation's.
    /// </exception>
    public static SimulationOutput Write(SimulationRequest request, string folder, int threads, Action<long>? progress = null)
    {
        var simulation = new Simulation(request);
        RefuseToOverwrite(folder);
        string draft = Path.Combine(folder, Unfinished);
        Remove(draft);
        Directory.CreateDirectory(draft);
        try
        {
            var (detections, stars, days) = SimulationWriter.Write(simulation, request.Daily, draft, threads, progress);
            Remove(Path.Combine(folder, Names[0]));
            foreach (string name in Names)
            {
                File.Delete(Path.Combine(folder, name));
            }

            foreach (string name in Names.Where(name => Path.Exists(Path.Combine(draft, name))))
            {
                Directory.Move(Path.Combine(draft, name), Path.Combine(folder, name));
            }

            string? Written(string name) => Path.Exists(Path.Combine(folder, name)) ? Path.Combine(folder, name) : null;
            return new(
                detections, stars, days, Written("detections") ?? Written("detections.csv")!, Written("catalogue.csv")!,
                Written("truth.csv")!, Written("keep.csv"), Written("bad-attitude.csv"));
        }
        finally
        {
            Remove(draft);
        }
    }

    /// <summary>
    /// Real detections may well be called detections.csv, so only what lies beside a simulation's truth is replaced.
    /// </summary>
    private static void RefuseToOverwrite(string folder)
    {
        string truth = Path.Combine(folder, "truth.csv"), days = Path.Combine(folder, "detections");
        bool simulated = File.Exists(truth)
            && File.ReadLines(truth).FirstOrDefault() == string.Join(',', SimulationTables.Truths.Select(column => column.Name));
        var others = !simulated ? Names.Select(name => Path.Combine(folder, name)).Where(Path.Exists)
            : Directory.Exists(days)
                ? Directory.EnumerateFileSystemEntries(days).Except(Directory.EnumerateFiles(days, "day-????.csv"))
            : [];
        if ((File.Exists(folder) ? folder : others.FirstOrDefault()) is { } other)
        {
            throw new InputException($"{other} is in the way, and is not from a simulation. Give --out a new folder.");
        }
    }

    private static void Remove(string folder)
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
