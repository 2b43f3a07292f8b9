namespace Gaia.Xm.Ingest.Tests;

public sealed class AlertTests : ReadingTest
{
    [FactNeeding("python:avro")]
    public void History_that_alerts_repeat_has_one_identifier_and_upper_limits_are_left_out()
    {
        var rows = Detections(WriteAlerts());
        Assert.Equal([101, 102, 101, 103, 101, 102], rows.Select(row => row.TransitId));
        Assert.All(rows, row => Assert.True(row.Has(DetectionTraits.HashedId), "copies that differ in rounding must not conflict"));
        Assert.Equal(
            new Detection(102, 3804.5, 15.5, 45.25, 20.5f) { Band = Band.Named("zr"), Traits = DetectionTraits.HashedId }, rows[1]);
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

    private string WriteAlerts()
    {
        Shell.Python(
            """
            import sys, os, json, avro.schema, avro.datafile, avro.io
            types = dict(candid='long', jd='double', fid='int', ra='double', dec='double', magpsf='float')
            def record(name, **fields):
                return dict(type='record', name=name, fields=[dict(name=n, type=t) for n, t in fields.items()])
            history = record('prv', **{n: [t, 'null'] for n, t in reversed(types.items())})
            schema = record('alert', candidate=record('candidate', **types), prv_candidates=[dict(type='array', items=history), 'null'],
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
