using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>Makes a sky field by field, on all threads, and writes its tables into an empty folder.</summary>
internal static class SimulationWriter
{
    public static (long Detections, long Stars, int Days) Write(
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
}
