using Avro;
using Avro.Generic;
using Avro.IO;
using BenchmarkDotNet.Attributes;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Simulator;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Kernels;

/// <summary>Two choices of the design, each beside its alternative. Times and allocations are for each detection.</summary>
public class DesignKernels : IDisposable
{
    private const int Rows = 50_000;

    private static readonly RecordSchema RowSchema = (RecordSchema)Schema.Parse("""
        {"type": "record", "name": "Detection", "fields": [
          {"name": "transit_id", "type": "long"}, {"name": "time", "type": "double"}, {"name": "ra", "type": "double"},
          {"name": "dec", "type": "double"}, {"name": "mag", "type": "float"}, {"name": "scan_angle", "type": "float"}]}
        """);

    private readonly GroupFinder finder = new(Profiles.Gaia);
    private readonly Grouping grouping = new();
    private readonly PooledList<byte> record = new();
    private readonly KeyedRows<Detection> decoded = new();
    private readonly MemoryStream stream = new();
    private (Detection[] Rows, Source[] Sources)[] byCell = [], byMinuteAndCell = [];
    private Detection[] detections = [];

    [GlobalSetup]
    public void Simulate()
    {
        var sky = Simulation.Run(new SimulationRequest { Sky = "ordinary", Detections = Rows });
        detections = [.. sky.Detections.Take(Rows).OrderBy(row => (row.Time, row.TransitId))];
        var catalogue = sky.Catalogue.OrderBy(source => source.SourceId).ToLookup(source => CatalogueIntake.HomeOf(source));
        byCell = Cut(_ => 0);
        byMinuteAndCell = Cut(row => Stages.WindowOf(row.Time));

        (Detection[], Source[])[] Cut(Func<Detection, int> window) =>
        [
            .. detections.GroupBy(row => (Window: window(row), Cell: Stages.CellOf(row)))
                .Select(rows => (rows.ToArray(), catalogue[rows.Key.Cell].ToArray())),
        ];
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public void MatchInTheSkyStage() => Match(byCell);

    /// <summary>The catalogue's cells are at hand, so this leaves out the cost of reading them again.</summary>
    [Benchmark(OperationsPerInvoke = Rows)]
    public void MatchInTheTimeStage() => Match(byMinuteAndCell);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void OurAvroColumns()
    {
        record.Clear();
        decoded.Clear();
        KeyedRecord.Write(new AvroWriter(record), RowLayouts.Detections, [new KeyRun { Key = 1, Rows = Rows }], detections);
        KeyedRecord.Read(new AvroReader(record, "memory"), RowLayouts.Detections, KeySet.All, decoded);
    }

    /// <summary>Of six columns only.</summary>
    [Benchmark(OperationsPerInvoke = Rows)]
    public void ApacheAvroRows()
    {
        stream.SetLength(0);
        var (writer, encoder, row) =
            (new GenericDatumWriter<GenericRecord>(RowSchema), new BinaryEncoder(stream), new GenericRecord(RowSchema));
        foreach (ref var d in detections.AsSpan())
        {
            row.Add(0, d.TransitId);
            row.Add(1, d.Time);
            row.Add(2, d.Ra);
            row.Add(3, d.Dec);
            row.Add(4, d.Mag);
            row.Add(5, d.ScanAngle);
            writer.Write(row, encoder);
        }

        stream.Position = 0;
        var (reader, decoder) = (new GenericDatumReader<GenericRecord>(RowSchema, RowSchema), new BinaryDecoder(stream));
        for (int i = 0; i < Rows; i++)
        {
            row = reader.Read(row, decoder);
        }
    }

    public void Dispose()
    {
        Disposal.DisposeAll(finder, grouping, record, decoded, stream);
        GC.SuppressFinalize(this);
    }

    private void Match((Detection[] Rows, Source[] Sources)[] pieces)
    {
        foreach (var (rows, sources) in pieces)
        {
            finder.FindWithin(rows, sources, Boundary.WholeSky, grouping);
        }
    }
}
