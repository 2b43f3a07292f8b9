using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;
using static Gaia.Xm.Simulator.SimulationTables;

namespace Gaia.Xm.Simulator;

/// <summary>A detection, with the samples of its window where the sky has them.</summary>
internal readonly record struct DetectionRow(Detection Detection, WindowSamples Window);

/// <summary>The columns of a simulation's detections, which depend on what observed them.</summary>
internal sealed class DetectionTable
{
    private readonly List<Fill> fills = [];

    public DetectionTable(Simulation simulation)
    {
        Add(Id("transit_id"), (batch, column, at, in row) => batch.Longs(column)[at] = row.Detection.TransitId);
        Add(Real("time", 8), (batch, column, at, in row) => batch.Doubles(column)[at] = row.Detection.Time);
        Add(Real("ra", 8), (batch, column, at, in row) => batch.Doubles(column)[at] = row.Detection.Ra);
        Add(Real("dec", 8), (batch, column, at, in row) => batch.Doubles(column)[at] = row.Detection.Dec);
        AddSmall("mag", simulation.Imaging is null ? 2 : 3, (in row) => row.Detection.Mag);
        if (simulation.Imaging is { } survey)
        {
            AddImaging(survey);
        }
        else
        {
            AddGaia(simulation.HasSpurious);
        }
    }

    private delegate void Fill(TableBatch batch, int column, int at, in DetectionRow row);

    private delegate T Value<T>(in DetectionRow row);

    public Column[] Columns { get; private set; } = [];

    public TableBatch Rows(SimulatedSky sky) => Rows(sky.Detections.Count, sky.RowAt);

    public TableBatch Rows(int count, Func<int, DetectionRow> rowAt)
    {
        var batch = new TableBatch(Columns, count);
        for (int at = 0; at < count; at++)
        {
            var row = rowAt(at);
            for (int column = 0; column < fills.Count; column++)
            {
                fills[column](batch, column, at, row);
            }
        }

        return batch;
    }

    private static string TextOf(in WindowSamples window)
    {
        Span<byte> text = stackalloc byte[WindowSamples.Length * NumberWriter.MaxLength];
        int length = 0;
        foreach (float sample in window)
        {
            length += NumberWriter.Write((long)sample, text[length..]);
            text[length++] = (byte)' ';
        }

        return Encoding.ASCII.GetString(text[..(length - 1)]);
    }

    private void AddGaia(bool withWindows)
    {
        AddSmall("scan_angle", 3, (in row) => row.Detection.ScanAngle);
        if (withWindows)
        {
            Add(new("sm_saturated", ColumnType.Boolean), (batch, column, at, in row) =>
                batch.Bytes(column)[at] = (byte)(row.Detection.Has(DetectionTraits.SmSaturated) ? 1 : 0));
            AddSmall("af_mag", 2, (in row) => row.Detection.AfMag);
            AddText("window_al", (in row) => TextOf(row.Window));
        }
    }

    private void AddImaging(ImagingSurvey survey)
    {
        if (survey.Bands.Count > 0)
        {
            AddText("band", (in row) => row.Detection.Band.ToString());
        }

        if (survey.StatesMagErrors)
        {
            AddSmall("mag_error", 3, (in row) => row.Detection.MagError);
        }

        if (survey.StatedErrorScale is not null)
        {
            AddSmall("ra_error", 3, (in row) => row.Detection.AcErrorMas);
            AddSmall("dec_error", 3, (in row) => row.Detection.AlErrorMas);
        }
    }

    private void AddSmall(string name, int decimals, Value<float> value) =>
        Add(new(name, ColumnType.Float32) { Decimals = decimals },
            (batch, column, at, in row) => batch.Floats(column)[at] = value(row));

    private void AddText(string name, Value<string> value) =>
        Add(new(name, ColumnType.Text), (batch, column, at, in row) => batch.Texts(column)[at] = value(row));

    private void Add(Column column, Fill fill)
    {
        Columns = [.. Columns, column];
        fills.Add(fill);
    }
}
