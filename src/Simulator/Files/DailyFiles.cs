using System.Globalization;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Simulator;

/// <summary>Deals the detections of a sky of any size into a file for each day of the mission that has some.</summary>
internal sealed class DailyFiles(string folder, DetectionTable table) : IDisposable
{
    private readonly Spill<DetectionRow> spill = new(Directory.CreateDirectory(folder).FullName);

    public void Add(SimulatedSky field)
    {
        for (int i = 0; i < field.Detections.Count; i++)
        {
            spill.Add(DayOf(field.Detections[i]), field.RowAt(i));
        }
    }

    /// <summary>Writes the files, each in time order, and gives their number.</summary>
    public int Write(int threads) => Enumerable.Range(0, Spill<byte>.Buckets).MapInOrder(threads, WriteBucket).Sum();

    public void Dispose() => spill.Dispose();

    /// <summary>Day 1 is 2014-07-25.</summary>
    private static int DayOf(in Detection detection) => (int)(detection.Time - ScanningLaw.Start + 1);

    private int WriteBucket(int bucket)
    {
        using var rows = new PooledList<DetectionRow>();
        spill.Read(bucket, rows);
        int days = 0;
        foreach (var day in Enumerable.Range(0, rows.Count).GroupBy(row => DayOf(rows[row].Detection)))
        {
            string name = string.Create(CultureInfo.InvariantCulture, $"day-{day.Key:0000}");
            using var writer = TableWriter.Create(folder, name, TableFormat.Csv, table.Columns);
            foreach (int[] part in day.OrderBy(row => rows[row].Detection.Time).Chunk(65_536))
            {
                using var batch = table.Rows(part.Length, at => rows[part[at]]);
                writer.Write(writer.Encode(batch));
            }

            writer.Complete();
            days++;
        }

        return days;
    }
}
