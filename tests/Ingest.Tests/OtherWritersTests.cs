using System.Globalization;
using System.Text;

namespace Gaia.Xm.Ingest.Tests;

/// <summary>One table, written in each format by an independent tool, gives the same detections as its CSV.</summary>
public sealed class OtherWritersTests : ReadingTest
{
    private readonly string csv;
    private readonly List<Detection> expected;

    public OtherWritersTests()
    {
        var random = new Random(3);
        var text = new StringBuilder("transit_id,mjd,ra,dec,mag,band,usable_windows,sm_saturated,window_al\n");
        for (int row = 0; row < 300; row++)
        {
            double ra = 360 * random.NextDouble();
            double? dec = row == 7 ? null : 180 * random.NextDouble() - 90;
            double? mag = row % 5 == 1 ? null : random.Next(8000, 21000) / 1e3;
            text.Append(CultureInfo.InvariantCulture, $"{4472832130942575873 + row},{57000 + row / 8.0},{ra},")
                .Append(CultureInfo.InvariantCulture, $"{dec},{mag},")
                .Append(
                    CultureInfo.InvariantCulture,
                    $"{"gri"[row % 3]},{(row % 7 == 1 ? null : row % 11)},{row % 2 == 0},1.5 3 20 {row + 50} 22 4\n");
        }

        expected = Detections(csv = Table(text.ToString()));
    }

    [FactNeeding("python:astropy")]
    public void Astropys_files_give_the_same_rows()
    {
        string written = Shell.Python(
            """
            import sys, os
            import numpy as np
            from astropy.io import fits, votable
            from astropy.table import Table
            from astropy.time import Time
            t = Table.read(sys.argv[1])
            os.chdir(os.path.dirname(sys.argv[1]))
            t['mag'] = t['mag'].astype('f4')
            t['usable_windows'] = t['usable_windows'].astype('i2')
            t['ra'].unit = t['dec'].unit = 'deg'
            def save(table, name, **how):
                table.write(name, **how)
                print(name)
            save(t, 'a.tbl', format='ascii.ipac')
            t['sm_saturated'] = t['sm_saturated'] == 'True'
            arrays = t.copy()
            arrays['window_al'] = np.array([cell.split() for cell in t['window_al']], 'f4')
            for name, table in ('text', t), ('arrays', arrays):
                save(table, name + '.ecsv')
                save(table, name + '.fits')
                document = votable.from_table(table)
                document.get_field_by_id('usable_windows').values.null = -1
                for form in 'tabledata', 'binary', 'binary2':
                    # Astropy 5.2's writer in C dies on this table.
                    document.to_xml(f'{name}-{form}.vot', tabledata_format=form, _debug_python_based_parser=True)
                    print(f'{name}-{form}.vot')
            save(t, 'commas.ecsv', delimiter=',')
            save(t, 'masks.ecsv', serialize_method='data_mask')
            tables = [fits.table_to_hdu(Table({'key': [1]})), fits.table_to_hdu(t)]
            fits.HDUList([fits.PrimaryHDU(np.ones((3, 3))), *tables]).writeto('second.fits')
            print('second.fits')
            t['transit_id'] = t['transit_id'].astype('u8')
            t['time'] = Time(t['mjd'], format='mjd', scale='tcb')
            del t['mjd']
            save(t, 'time.ecsv')
            save(t, 'unsigned-and-time.fits.gz')
            """,
            csv);
        Assert.All(written.Trim().Split('\n'), name => Assert.Equal(expected, Detections(Scratch[name])));
    }

    [TheoryNeeding("stilts")]
    [InlineData("fits-plus")]
    [InlineData("fits-var")]
    [InlineData("votable(format=TABLEDATA)")]
    [InlineData("votable(format=BINARY)")]
    [InlineData("votable(format=BINARY2)")]
    public void Stilts_files_give_the_same_rows(string format)
    {
        var outcome = Shell.Run(
            "stilts", "tpipe", $"in={csv}", "ifmt=csv", "cmd=replacecol window_al 'parseDoubles(window_al)'", $"ofmt={format}",
            $"out={Scratch["out"]}");
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        Assert.Equal(expected, Detections(Scratch["out"]));
    }

    [Theory]
    [InlineData("*", "COMPRESSION snappy")]
    [InlineData("*", "COMPRESSION zstd, PARQUET_VERSION v2")]
    [InlineData(
        "* REPLACE (mag::FLOAT AS mag, usable_windows::UTINYINT AS usable_windows, transit_id::UBIGINT AS transit_id)",
        "COMPRESSION gzip")]
    [InlineData(
        "* REPLACE (mag::FLOAT AS mag, usable_windows::TINYINT AS usable_windows, transit_id::VARCHAR AS transit_id)",
        "PARQUET_VERSION v2")]
    [InlineData("* REPLACE (mag::DECIMAL(6, 3) AS mag, transit_id::DECIMAL(20, 0) AS transit_id)", "COMPRESSION lz4")]
    [InlineData(
        "* REPLACE (string_split(window_al, ' ')::FLOAT[] AS window_al), {a: 1, b: [2]} AS other",
        "COMPRESSION uncompressed")]
    [InlineData("* EXCLUDE (mjd), TIMESTAMP '1858-11-17' + to_hours((24 * mjd)::INT) AS time", "COMPRESSION brotli")]
    [InlineData(
        "* EXCLUDE (mjd), (TIMESTAMP '1858-11-17' + to_hours((24 * mjd)::INT))::TIMESTAMP_NS AS time",
        "COMPRESSION snappy")]
    public void DuckDBs_files_give_the_same_rows(string columns, string options)
    {
        DuckDb.Query($"COPY (SELECT {columns} FROM '{csv}') TO '{Scratch["out"]}' (FORMAT parquet, {options})");
        Assert.Equal(expected, Detections(Scratch["out"]));
    }

    [FactNeeding("python:astropy")]
    public void Declared_units_scaling_and_nulls_are_honoured()
    {
        string written = Shell.Python(
            """
            import sys, os, math
            from astropy.io import fits
            from astropy.table import Table
            os.chdir(sys.argv[1])
            t = Table([[1], [math.pi / 4], [-36000.], [1.5], [-2e-6], [0.25]],
                      names='source_id ra dec pmra pmdec parallax'.split(),
                      units=[None, 'rad', 'arcsec', 'arcsec/yr', 'deg/yr', 'arcsec'])
            for name, form in ('u.ecsv', 'ascii.ecsv'), ('u.fits', 'fits'), ('u.vot', 'votable'), ('u.tbl', 'ascii.ipac'):
                t.write(name, format=form)
                print(name)
            stored = dict(source_id=1, ra=450, dec=-10, pmra=1500, pmdec=-72, parallax=50, phot_g_mean_mag=17)
            hdu = fits.BinTableHDU.from_columns([fits.Column(name, 'J', array=[value]) for name, value in stored.items()])
            hdu.header.update(TSCAL2=0.1, TSCAL5=0.1, TZERO6=200, TNULL7=17)
            hdu.writeto('scaled.fits')
            print('scaled.fits')
            """,
            Scratch.Root);
        Assert.All(written.Trim().Split('\n'), name =>
        {
            var source = Assert.Single(Sources(Scratch[name]));
            Assert.Equal(
                [45, -10, 1500, -7.2, 250, double.NaN],
                new[] { source.Ra, source.Dec, source.PmRa, source.PmDec, source.Parallax, source.Mag }.Select(
                    value => Math.Round(value, 10)));
        });
    }

    [Fact]
    public void A_VOTables_time_origin_null_and_overflow_are_honoured()
    {
        string path = Table(
            """
            <VOTABLE><RESOURCE><TIMESYS ID="t" timeorigin="MJD-origin" timescale="TCB" refposition="BARYCENTER"/><TABLE>
            <FIELD name="time" ref="t" unit="d" datatype="double"/>
            <FIELD name="ra" datatype="double"/><FIELD name="dec" datatype="double"/>
            <FIELD name="mag" datatype="int"><VALUES null="0"/></FIELD>
            <DATA><TABLEDATA><TR><TD>57023.5</TD><TD><![CDATA[10]]></TD><TD> 20 </TD><TD>0</TD></TR></TABLEDATA></DATA>
            </TABLE><INFO name="QUERY_STATUS" value="OVERFLOW"/></RESOURCE></VOTABLE>
            """);
        var row = Assert.Single(Detections(path));
        Assert.Equal((1826.5, 10.0, 20.0, float.NaN), (row.Time, row.Ra, row.Dec, row.Mag));
        Assert.Contains("only part of the query's answer", Warnings[^1], StringComparison.Ordinal);
    }
}
