using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Gaia.Xm.Ingest.Tests;

public sealed class AlertTests : ReadingTest
{
    [FactNeeding("python:avro")]
    public void History_that_alerts_repeat_has_one_identifier_and_upper_limits_are_left_out()
    {
        var rows = Detections(WriteAlerts());
        Assert.Equal([101, 102, 101, 103, 101, 102], rows.Select(row => row.TransitId));
        Assert.All(
            rows, row => Assert.True(row.Has(DetectionTraits.HashedId), "copies that differ in rounding must not conflict"));
        Assert.Equal([false, false, true, false, true, true], rows.Select(row => row.Has(DetectionTraits.Copy)));
        Assert.Equal(
            new Detection(102, 3804.5, 15.5, 45.25, 20.5f) { Band = Band.Named("zr"), Traits = DetectionTraits.HashedId },
            rows[1]);
    }

    [FactNeeding("python:avro")]
    public void A_packet_that_is_cut_or_changed_is_refused_or_read()
    {
        byte[] whole = File.ReadAllBytes(Path.Combine(WriteAlerts(), "1.avro"));
        File.WriteAllBytes(Scratch["cut"], whole[..^20]);
        AssertRefused(() => Detections(Scratch["cut"]), "cut short");

        var random = new Random(4);
        for (int at = 0; at < whole.Length; at++)
        {
            File.WriteAllBytes(Scratch["changed"], [.. whole[..at], (byte)random.Next(256), .. whole[(at + 1)..]]);
            Assert.True(Record.Exception(() => Detections(Scratch["changed"])) is null or InputException, $"byte {at}");
        }
    }

    [FactNeeding("data", "python:avro")]
    public void Rubins_alert_gives_what_Python_reads_in_it()
    {
        string path = Repository.RealData("surveys/rubin-alert.avro");
        string expected = Shell.Python(
            """
            import sys, math, avro.datafile, avro.io
            alert = next(avro.datafile.DataFileReader(open(sys.argv[1], 'rb'), avro.io.DatumReader()))
            for s in [alert['diaSource']] + alert['prvDiaSources']:
                print(s['diaSourceId'], '%.7f %.9f %.9f' % (s['midpointMjdTai'] - 55197, s['ra'], s['dec']), '%.0f %.3f %.4f' % (
                    s['raErr'] * 3.6e6, 31.4 - 2.5 * math.log10(s['psfFlux']),
                    2.5 / math.log(10) * s['psfFluxErr'] / s['psfFlux']))
            """,
            path);

        Assert.Equal("rubin", ProfileOf(path));
        Assert.Equal(expected.Trim().Split('\n'), Detections(path).Select(d => string.Create(
            CultureInfo.InvariantCulture,
            $"{d.TransitId} {d.Time:F7} {d.Ra:F9} {d.Dec:F9} {d.AcErrorMas:F0} {d.Mag:F3} {d.MagError:F4}")));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_flux_that_is_not_positive_gives_no_magnitude() => Assert.Equal(
        [23.9f, float.NaN],
        Detections(Table("diaSourceId,midpointMjdTai,ra,dec,psfFlux\n1,60650,53,-28,1000\n2,60650,54,-28,-1000\n"))
            .Select(row => row.Mag));

    [Theory]
    [InlineData("null")]
    [InlineData("deflate")]
    [InlineData("snappy")]
    public void Plain_records_are_rows_in_each_codec(string codec)
    {
        byte[] record = [14, .. BitConverter.GetBytes(1.5), .. BitConverter.GetBytes(10.0), .. BitConverter.GetBytes(20.0)];
        byte[] block = codec switch
        {
            "deflate" => Deflated(record, 1),
            "snappy" => [.. Snappier.Snappy.CompressToArray([.. record, 0]), 0, 0, 0, 0],
            _ => [.. record, 0],
        };

        var row = Assert.Single(Detections(Container("[\"null\", \"bytes\"]", codec, block)));
        Assert.Equal((7, 1.5, 10, 20), (row.TransitId, row.Time, row.Ra, row.Dec));
    }

    [Theory]
    [InlineData("\"bytes\"", "FEFFFFFF0F", "ends early")]
    [InlineData("""{"type": "array", "items": "null"}""", "FEFFFFFFFFFFFFFF7F", "more values than it has bytes")]
    [InlineData("""{"type": "array", "items": "bytes"}""", "FEFFFFFFFFFFFFFF7F01", "more values than it has bytes")]
    [InlineData("\"row\"", "", "64 levels")]
    [InlineData("\"unknown\"", "", "schema cannot be read")]
    public void A_value_that_claims_too_much_is_refused(string type, string hex, string cause)
    {
        // Enough zeros for the other fields of a record that holds itself.
        byte[] block = [.. new byte[hex.Length > 0 ? 25 : 2500], .. Convert.FromHexString(hex)];
        AssertRefused(() => Detections(Container(type, "null", block)), cause);
    }

    [Fact]
    public void A_deep_schema_and_a_bomb_are_refused()
    {
        const int Levels = 100_000;
        string deep = string.Concat(Enumerable.Repeat("""{"type": "array", "items": """, Levels))
            + "\"int\"" + new string('}', Levels);
        AssertRefused(() => Detections(Container(deep, "null", [])), "schema cannot be read");
        AssertRefused(
            () => Detections(Container("\"int\"", "snappy", [0xFF, 0xFF, 0xFF, 0xFF, 7, 0, 0, 0, 0])), "over the limit");
        AssertRefused(() => Detections(Container("\"int\"", "deflate", Deflated([], 513 << 20))), "over the limit");
    }

    private static byte[] Deflated(byte[] start, int zeros)
    {
        using var packed = new MemoryStream();
        using (var deflate = new DeflateStream(packed, CompressionLevel.Fastest))
        {
            deflate.Write(start);
            for (byte[] some = new byte[Math.Min(zeros, 1 << 20)]; zeros > 0; zeros -= some.Length)
            {
                deflate.Write(some);
            }
        }

        return packed.ToArray();
    }

    /// <summary>One record of transit_id, time, ra, dec and a field of the given type.</summary>
    private string Container(string type, string codec, byte[] block)
    {
        string schema = $$"""
            {"type": "record", "name": "row", "fields": [{"name": "transit_id", "type": "long"},
             {"name": "time", "type": "double"},
             {"name": "ra", "type": "double"}, {"name": "dec", "type": "double"}, {"name": "other", "type": {{type}} }]}
            """;
        using var file = File.Create(Scratch["made.avro"]);
        var avro = new Avro.IO.BinaryEncoder(file);
        avro.WriteFixed("Obj\u0001"u8.ToArray());
        avro.WriteLong(2);
        Array.ForEach(["avro.schema", schema, "avro.codec", codec], text => avro.WriteBytes(Encoding.UTF8.GetBytes(text)));
        avro.WriteFixed(new byte[1 + 16]);
        avro.WriteLong(1);
        avro.WriteBytes(block);
        avro.WriteFixed(new byte[16]);
        return file.Name;
    }

    private string WriteAlerts()
    {
        Shell.Python(
            """
            import sys, os, json, avro.schema, avro.datafile, avro.io
            types = dict(candid='long', jd='double', fid='int', ra='double', dec='double', magpsf='float')
            def record(name, **fields):
                return dict(type='record', name=name, fields=[dict(name=n, type=t) for n, t in fields.items()])
            history = record('prv', **{n: [t, 'null'] for n, t in reversed(types.items())})
            schema = record('alert', candidate=record('candidate', **types),
                            prv_candidates=[dict(type='array', items=history), 'null'],
                            cutoutScience=['null', record('cutout', stampData='bytes')], cutoutTemplate=['null', 'cutout'])
            def seen(n, mag):
                return dict(candid=100 + n, jd=2459000. + n, fid=n, ra=15.5, dec=45.25, magpsf=mag)
            os.mkdir(sys.argv[1])
            for n, codec in (1, 'null'), (2, 'deflate'), (3, 'null'):
                before = [dict(jd=2458990., fid=1)] + [seen(k, 20.51) for k in range(1, n)]
                with avro.datafile.DataFileWriter(open(f'{sys.argv[1]}/{n}.avro', 'wb'), avro.io.DatumWriter(),
                                                  avro.schema.parse(json.dumps(schema)), codec) as out:
                    out.append(dict(candidate=seen(n, 20.5), prv_candidates=before, cutoutScience=dict(stampData=b'x' * 50)))
            """,
            Scratch["alerts"]);
        return Scratch["alerts"];
    }
}
