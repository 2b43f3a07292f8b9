namespace Gaia.Xm.Ingest.Tests;

/// <summary>Every text and FITS reader, and all that makes rows of their cells.</summary>
public sealed class FuzzTests : ReadingTest
{
    private const int Trials = 150;

    [Theory]
    [InlineData(
        "#Coosys\tH_2016.0:\tICRS\n#Column\tHJD\t(F9)\tHJD-2450000\n"
        + "Source\tHJD\tRA_ICRS\tDE_ICRS\n \td\tdeg\tdeg\n-\t-\t-\t-\n1\t8000.5\t1:2:3\t4\n")]
    [InlineData(
        "source_id  time   ra        dec  maglim\n---------  -----  --------  ---  ------\n"
        + "1          1.5    01 02 03  4\n2          2.5    01 02 03  4    20\n")]
    [InlineData("source_id,ra,dec,lc.mjd,lc.mag,lc.band\n1,2,3,\"[58000, 58001]\",\"[17, 18]\",\"['g', 'r']\"\n")]
    [InlineData("\\RowsRetrieved = 1\n|source_id|  jd1|jd2|ra|dec|\n|long|int|real|real|real|\n         1 24e5  1e4  1   2\n")]
    [InlineData("transit_id;source_id;mjd;ra;dec;forced;flux;code\na-1;HD 1;58000,5;1;2;t;1,5e3;007\n;2;58001;1;2;f;-inf;true\n")]
    public void Damaged_text_is_read_or_refused(string text) => Fuzz.Check(Table(text), Trials, Read);

    [Fact]
    public void So_is_a_data_file_whose_ReadMe_is_damaged()
    {
        string data = Scratch.Write("table2.dat", ReadMeTests.Rows);
        Fuzz.Check(Scratch.Write("ReadMe", ReadMeTests.ReadMe), Trials, _ => Read(data));
    }

    [FactNeeding("python:astropy")]
    public void So_is_what_astropy_wrote()
    {
        Shell.Python(
            """
            import sys, os
            import numpy as np
            from astropy.coordinates import SkyCoord
            from astropy.io import fits, votable
            from astropy.table import Table
            from astropy.time import Time
            os.chdir(sys.argv[1])
            place = SkyCoord([1, 2], [3, 4], unit='deg', frame='fk5', equinox='J1975')
            t = Table(dict(source_id=[1, 2], time=Time([58000, 58001], format='mjd'), place=place))
            t.write('objects.ecsv')
            t.write('objects.fits')
            t = Table(dict(source_id=[1, 2], mjd=[58000.5, 58001], ra=[1.5, 2], dec=[3., 4]))
            t.copy().write('plain.mrt', format='ascii.mrt')
            Table(dict(source_id=[1, 2], mjd=t['mjd'], place=place.icrs)).write('parts.mrt', format='ascii.mrt')
            hdu = fits.TableHDU.from_columns(
                [fits.Column(name, 'I2' if name == 'source_id' else 'F9.2', array=t[name]) for name in t.colnames])
            hdu.header.update(DATEREF='2010-01-01', TIMEOFFS=1., RADESYS='FK5', EQUINOX=1990.)
            hdu.writeto('ascii.fits')
            fits.BinTableHDU.from_columns(
                [fits.Column(name, 'PD()', array=[t[name][:1], t[name]]) for name in t.colnames]).writeto('heap.fits')
            t['mjd'], t['mag'] = np.full((2, 3), 58000.), np.ones((2, 3))
            document = votable.from_table(t)
            document.resources[0].coordinate_systems.append(votable.tree.CooSys(ID='s', system='ICRS', epoch='J2000'))
            for form in 'tabledata', 'binary2':
                document.to_xml(form + '.vot', tabledata_format=form, _debug_python_based_parser=True)
            """,
            Scratch.Root);
        Assert.All(Directory.GetFiles(Scratch.Root), path => Fuzz.Check(path, Trials, Read));
    }

    /// <summary>On this thread, whose memory is measured.</summary>
    private static void Read(string path)
    {
        var asCatalogue = Record.Exception(() => Gather(new CatalogueFiles(path, Columns()).Read(1, _ => { }, _ => { })));
        Assert.True(asCatalogue is null or InputException, asCatalogue?.ToString());
        Gather(new DetectionFiles([path], new([CarriedInput.All], [])).Read(new("", Columns()), 1, _ => { }, _ => { }));
    }
}
