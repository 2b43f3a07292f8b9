using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>What a simulation wrote. A path is null where the sky has no such file.</summary>
/// <param name="DetectionsPath">A file; or, for a daily simulation, a folder of <paramref name="Days"/> files.</param>
internal sealed record SimulationOutput(
    long Detections, long Stars, int Days,
    string DetectionsPath, string CataloguePath, string TruthPath, string? KeepPath, string? BadAttitudePath);

/// <summary>Writes a simulated sky, with its truth beside it.</summary>
internal static class SimulationFiles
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
            var (detections, stars, days) = WriteTables(simulation, request.Daily, draft, threads, progress);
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

    private static (long Detections, long Stars, int Days) WriteTables(
        Simulation simulation, bool daily, string folder, int threads, Action<long>? progress)
    {
        var tables = new List<(TableWriter Writer, Func<SimulatedSky, TableBatch> Rows)>();
        var detectionTable = new DetectionTable(simulation);
        using var days = daily ? new DailyFiles(Path.Combine(folder, "detections"), detectionTable) : null;
        try
        {
            Open(!daily, "detections", detectionTable.Columns, detectionTable.Rows);
            Open(true, "catalogue", SimulationTables.Catalogue, SimulationTables.CatalogueRows);
            Open(true, "truth", SimulationTables.Truths, SimulationTables.TruthRows);
            Open(simulation.HasSpurious, "keep", SimulationTables.Keep, SimulationTables.KeepRows);
            Open(simulation.HasFlaws, "fates", SimulationTables.Fates, SimulationTables.FateRows);
            long detections = 0, stars = 0;
            foreach (var (field, encoded) in Enumerable.Range(0, simulation.FieldCount).MapInOrder(threads, Encode))
            {
                for (int i = 0; i < tables.Count; i++)
                {
                    tables[i].Writer.Write(encoded[i]);
                }

                days?.Add(field);
                (detections, stars) = (detections + field.Detections.Count, stars + field.Stars.Count);
                progress?.Invoke(field.Detections.Count);
            }

            tables.ForEach(table => table.Writer.Complete());
            if (simulation.HasSpurious)
            {
                using var writer = TableWriter.Create(folder, "bad-attitude", TableFormat.Csv, SimulationTables.Periods);
                writer.Write(EncodeOnce(writer, SimulationTables.PeriodRows(simulation.BadAttitude)));
                writer.Complete();
            }

            return (detections, stars, days?.Write(threads) ?? 0);
        }
        finally
        {
            tables.ForEach(table => table.Writer.Dispose());
        }

        void Open(bool wanted, string name, Column[] columns, Func<SimulatedSky, TableBatch> rows)
        {
            if (wanted)
            {
                tables.Add((TableWriter.Create(folder, name, TableFormat.Csv, columns), rows));
            }
        }

        (SimulatedSky, EncodedBatch[]) Encode(int index)
        {
            var field = simulation.Field(index);
            return (field, [.. tables.Select(table => EncodeOnce(table.Writer, table.Rows(field)))]);
        }
    }

    private static EncodedBatch EncodeOnce(TableWriter writer, TableBatch batch)
    {
        using (batch)
        {
            return writer.Encode(batch);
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
