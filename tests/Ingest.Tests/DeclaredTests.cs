namespace Gaia.Xm.Ingest.Tests;

/// <summary>Astropy and DuckDB write one table in many guises, and each gives the detections of the plain one.</summary>
public sealed class DeclaredTests : ReadingTest
{
    private const string Start = """
        import sys, os
        import numpy as np
        import astropy.units as u
        from astropy.coordinates import SkyCoord, FK5
        from astropy.io import fits, votable
        from astropy.table import Table
        from astropy.time import Time
        os.chdir(sys.argv[1])
        def save(table, name, **how):
            table.write(name, **how)
            print(name)
        def keyed(table, name, primary={}, **keywords):
            hdu = fits.table_to_hdu(table)
            hdu.header.update(keywords)
            fits.HDUList([fits.PrimaryHDU(header=fits.Header(primary.items())), hdu]).writeto(name)
            print(name)

        """;

    private const string Plain = """
        mjd,ra,dec,mag,band
        58000.25,10.5,-1.5,17.5,g
        58001.5,10.75,20.25,17.25,ZTF r
        58002.75,200.125,60.5,,g
        58004,300.25,-70.75,19.5,i

        """;

    [FactNeeding("python:astropy")]
    public void Times_frames_and_layouts_are_honoured()
    {
        string written = Shell.Python(
            Start + """
            t = Table.read('table.csv')
            mjd, sky = np.array(t['mjd']), SkyCoord(t['ra'], t['dec'], unit='deg')
            def but(*gone, **new):
                return Table({**{name: t[name] for name in t.colnames if name not in gone}, **new})

            keyed(but('mjd', time=mjd - 58000), 'offset.fits', MJDREF=55000., TIMEOFFS=3000., TIMEUNIT='d')
            keyed(but('mjd', time=(mjd - 58000) * 86400), 'zero.fits', MJDREFI=57999, MJDREFF=0.5, TIMEZERO=43200.)
            keyed(but('mjd', time=(mjd - 58000) * 24), 'date.fits', dict(DATEREF='2017-09-04T00:00:00', TIMEUNIT='h'))
            keyed(but('mjd', time=(mjd - 58000) * 4 + 1), 'linear.fits',
                  TCTYP5='TT(TAI)', TCUNI5='d', TCRPX5=1, TCDLT5=.25, TCRVL5=58000)
            parts = but('mjd', jd=np.array([mjd * 0 + 2400000.5, mjd]).T)
            save(parts, 'parts.fits')
            save(parts, 'parts.vot', format='votable')
            for form in 'unix', 'jyear', 'gps', 'isot':
                time = Time(mjd, format='mjd', scale='utc' if form == 'unix' else 'tai')
                time = time + (19 * u.s if form == 'gps' else 0 * u.s)
                time.format = form
                save(but('mjd', time=time), form + '.ecsv')
            save(but('mjd', time=time), 'jd1.ecsv', serialize_method={'time': 'jd1_jd2'})

            old = sky.transform_to(FK5(equinox='J1975'))
            keyed(but(ra=old.ra.deg, dec=old.dec.deg), 'fk5.fits', RADESYS='FK5', EQUINOX=1975.)
            for name, place in ('fk5', old), ('galactic', sky.galactic):
                save(but('ra', 'dec', place=place), name + '.ecsv')
                save(but('ra', 'dec', place=place), name + '-skycoord.fits')
            document = votable.from_table(but('ra', 'dec', l=sky.galactic.l, b=sky.galactic.b))
            document.resources[0].coordinate_systems.append(votable.tree.CooSys(ID='g', system='galactic'))
            document.get_field_by_id('l').ref = 'g'
            document.to_xml('galactic.vot')
            print('galactic.vot')

            save(t.copy(), 'journal.mrt', format='ascii.mrt')
            save(but('ra', 'dec', place=sky), 'sexagesimal.mrt', format='ascii.mrt')
            for form in 'fixed_width', 'fixed_width_two_line', 'rst':
                save(t, form + '.txt', format='ascii.' + form)
            forms = dict(mjd='D20.12', ra='F10.4', dec='E14.6', mag='F6.2', band='A5')
            fits.TableHDU.from_columns([fits.Column(name, form, array=t[name].filled(99) if name == 'mag' else t[name])
                                        for name, form in forms.items()]).writeto('ascii.fits')
            print('ascii.fits')

            values = {name: np.ma.filled(t[name], np.nan) for name in t.colnames[:4]} | {'band': np.array(t['band'], 'S5')}
            pairs = Table({name: np.array(cells).reshape(2, 2) for name, cells in values.items()})
            save(pairs, 'pairs.fits')
            pairs['band'] = pairs['band'].astype('U5')
            save(pairs, 'pairs.ecsv')
            pairs['mag'] = np.ma.array(np.nan_to_num(pairs['mag'], nan=5), mask=np.isnan(pairs['mag']))
            save(pairs, 'masks.fits', serialize_method='data_mask')
            padded = Table({name: np.append(cells, [b'' if name == 'band' else np.nan] * 2).reshape(2, 3)
                            for name, cells in values.items()})
            save(padded, 'padded.fits')
            """,
            Path.GetDirectoryName(Table(Plain)));
        var expected = Values("table.csv");
        Assert.All(written.Trim().Split('\n'), name => Assert.Equal(expected, Values(name)));
    }

    [FactNeeding("python:astropy")]
    public void A_catalogues_motions_are_turned_with_its_frame_and_FK4_is_refused()
    {
        string written = Shell.Python(
            Start + """
            speed = u.mas / u.yr
            sky = SkyCoord([100] * u.deg, [60] * u.deg, pm_ra_cosdec=[300] * speed, pm_dec=[-400] * speed)
            old, g = sky.transform_to(FK5(equinox='J1900')), sky.galactic
            keyed(Table(dict(source_id=[1], ra=old.ra, dec=old.dec, pmra=old.pm_ra_cosdec, pmdec=old.pm_dec)), 'fk5.fits',
                  RADESYS='FK5', EQUINOX=1900., EPOCH=2015.5)
            save(Table(dict(source_id=[1], GLON=g.l, GLAT=g.b, pm_l_cosb=g.pm_l_cosb, pm_b=g.pm_b, ref_epoch=[2015.5])), 'g.ecsv')
            save(Table(dict(source_id=[1], GLON=g.l, GLAT=g.b, pmRA=[300], pmDE=[-400], ref_epoch=[2015.5])), 'mixed.ecsv')
            save(Table(dict(source_id=[1], star=SkyCoord(sky, obstime='J2015.5'))), 'skycoord.ecsv')
            keyed(Table(dict(source_id=[1], ra=[1.], dec=[2.])), 'fk4.fits', EQUINOX=1950.)
            """,
            Scratch.Root);
        Assert.All(written.Trim().Split('\n').SkipLast(1).Select(name => Sources(Scratch[name])[0]), source => Assert.Equal(
            (100, 60, 300, -400, 2015.5),
            (Math.Round(source.Ra, 7), Math.Round(source.Dec, 7), Math.Round(source.PmRa, 3), Math.Round(source.PmDec, 3),
                source.RefEpoch)));
        AssertRefused(() => Sources(Scratch["fk4.fits"]), "FK4 of equinox 1950", "Convert them to ICRS");
    }

    [Theory]
    [InlineData("0 AS ra, 0 AS dec, list({mjd: mjd, ra: ra, dec: dec, mag: mag, band: band} ORDER BY mjd) AS lc", "parquet")]
    [InlineData("{mjd: list(mjd), ra: list(ra), dec: list(dec), mag: list(mag), band: list(band)} AS lc", "parquet")]
    [InlineData("list(mjd) AS mjd, list(ra) AS ra, list(dec) AS dec, list(mag) AS mag, list(band) AS band", "csv")]
    public void Light_curves_in_lists_and_structs_give_a_detection_for_each_point(string columns, string format)
    {
        DuckDb.Query(
            $"COPY (SELECT {columns} FROM '{Table(Plain)}' "
            + $"GROUP BY mjd > 58001 ORDER BY mjd > 58001) TO '{Scratch["out"]}' (FORMAT {format})");
        Assert.Equal(Values("table.csv"), Values("out"));
    }

    [Fact]
    public void Arrays_of_unequal_lengths_are_invalid_and_one_position_for_a_light_curve_is_a_warning()
    {
        var rows = Detections(Table("ra,dec,mjd,mag\n1,2,[58000 58001],[17 18]\n1,2,[],[]\n3,4,[58000],[17 18]\n"));
        Assert.Equal([RejectReason.None, RejectReason.None, RejectReason.Invalid], rows.Select(row => row.Verdict));
        Assert.Matches("line 4: the array mag has 2 values.*no motion", string.Concat(Warnings));
    }

    [Fact]
    public void A_light_curve_that_would_fill_memory_once_flat_is_refused()
    {
        string array = $"[{string.Concat(Enumerable.Repeat("1 ", 10_000))}]", many = string.Concat(Enumerable.Repeat(",7", 9000));
        AssertRefused(
            () => Detections(Table($"ra,dec,mjd,mag{many.Replace('7', 'c')}\n1,2,{array},{array}{many}\n")), "cells in a block");
    }

    private List<(double, double, double, float, Band)> Values(string name) => Detections(Scratch[name])
        .ConvertAll(row => (Math.Round(row.Time, 6), Math.Round(row.Ra, 7), Math.Round(row.Dec, 7), row.Mag, row.Band));
}
