namespace Gaia.Xm.Ingest.Tests;

/// <summary>Text tables of one detection: at MJD 58000.25, ra 12.6 and dec −0.5, of magnitude 17.</summary>
public sealed class MeaningTests : ReadingTest
{
    [Theory]
    [InlineData("hjd,RAJ2000,DEJ2000,mag\n2458000.75,12.6,-0.5,17")]
    [InlineData("BJD_TDB,ALPHA_J2000,DELTA_J2000,magnitude\n2458000.75,12.6,-0.5,17")]
    [InlineData("HJD-2450000,ra_deg,dec_deg,mag\n8000.75,12:36:00,-00:30:00,17")]
    [InlineData("time [BJD - 2457000],R.A.,Decl.,mag\n1000.75,00:50:24,-00:30:00,17")]
    [InlineData("jd1,jd2,ra [deg],dec,mag\n2458001,-0.25,12 36 00,-0.5,17")]
    [InlineData("mjd_frac,mjd_int,ra [deg],dec,mag\n0.25,58000,0h50m24s,-0.5,17")]
    [InlineData("mjd1,mjd2,ra,dec,mag [mmag]\n58000.25,58000.26,12.6,-0.5,17000", "mjd=mjd1")]
    [InlineData("date_obs,hjd,ra,dec,mag\n2017-09-04,2458000.75,12.6,-0.5,17")]
    [InlineData("time [yr],ra,dec,mag\n2017.674880219028,12.6,-0.5,17")]
    [InlineData("time [yr],ra,dec,mag\n7.674880219028,12.6,-0.5,17")]
    [InlineData("time,mjd,ra,dec,mag\n2803.25,58000.25,12.6,-0.5,17")]
    [InlineData("mjd,ra,dec,Gmag,gmag\n58000.25,12.6,-0.5,17,18", "mag=Gmag")]
    [InlineData("MJD_OBS,RAdeg,DEdeg,V\nmjd,deg,deg,mag\n58000.25,12.6,-0.5,17", "mag=V")]
    [InlineData("# mjd ra dec mag\n# d arcmin arcmin mag\n58000.25 756 -30 17")]
    [InlineData("mjd,ra,dec,mag\n---,---,---,---\n(UTC),(arcmin),(arcmin),-\n58000.25,756,-30,17")]
    [InlineData("time,ra,dec,mag,band\n2017-09-04T06:00,00 50 24,-00 30 00,17,y")]
    [InlineData("id  mjd       ra      dec     mag\n    d         arcmin  arcmin  mag\n1   58000.25  756     -30     17")]
    [InlineData("name    flag  mjd       ra        dec        mag\nαβ Cen        58000.25  00 50 24  -00 30 00  17")]
    [InlineData("flag      mjd       ra  dec mag\n---- -------- -------- ---- ---\n     58000.25 00 50 24 -0.5  17")]
    [InlineData("| mjd | ra | dec | mag |\n|:--|--:|---|---|\n| 58000.25 | 12.6 | -0.5 | 17 |")]
    [InlineData("\"mjd\",\"ra\",\"dec\",\"mag\"\nMJD,RA,Dec,mag\n58000.25,12.6,-0.5,17\n\"mjd\",\"ra\",\"dec\",\"mag\"")]
    public void A_table_is_read_as_its_owner_meant_it(string text, params string[] columns)
    {
        var row = Assert.Single(Detections(Table(text + "\n"), columns));
        Assert.Equal(
            [2803.25, 12.6, -0.5, 17], new[] { row.Time, row.Ra, row.Dec, row.Mag }.Select(value => Math.Round(value, 7)));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("time,ra,dec\n2019.53,10,20\n2021.1,10,20", "time.unit=yr")]
    [InlineData("mjd,ra,dec,time\n58000,10,20,30", "--column mjd=mjd")]
    [InlineData("hjd,ra,dec,time\n2458000,10,20,12:30:00", "--column jd=hjd")]
    [InlineData("time [s],ra,dec,mjd_start\n30,10,20,58000", "--column mjd=mjd_start")]
    [InlineData("hjd,ra,dec\n8000.75,10,20", "jd.unit=JD-2450000")]
    [InlineData("jd,ra,dec\n58000.75,10,20", "jd.unit=JD-2400000")]
    [InlineData("mjd,ra,dec\n-999,10,20", "outside the years")]
    [InlineData("mjd,ra,dec\n58000,10,20\nmjd,dec,ra\n58001,20,10", "line 3: 'mjd,dec,ra' belongs to another header")]
    [InlineData("# mjd ra dec\n58000 10 20\n# mjd dec ra\n58001 20 10", "another header")]
    [InlineData("mjd,ra,dec\nd,deg,deg\n58000,10,20\nmjd,ra,dec\nd,rad,rad\n58001,1,1", "line 5")]
    [InlineData("|  mjd|ra|dec|\n 58000 10  20\n|  mjd|dec|ra|\n 58000  20 10", "another header")]
    [InlineData("id mjd ra dec\nd rad rad\n1 58000 1 1", "3 units for 4 columns")]
    [InlineData("mjd,ra,dec\nd,grad,deg\n58000,10,20", "'grad' cannot be converted")]
    [InlineData("mjd,ra,dec,mag\nd,deg,deg,mJy\n58000,10,20,5", "'mJy' cannot be converted to mag")]
    [InlineData("mjd,RAJ2000,DEJ2000,RAdeg,DEdeg\n58000,1,2,3,4", "no column ra")]
    [InlineData("mjd,RAB1950,DEB1950\n58000,1,2", "FK4", "ra=RAB1950")]
    public void What_cannot_be_what_we_take_it_for_is_refused(string text, string cause, params string[] columns) =>
        AssertRefused(() => Detections(Table(text + "\n"), columns), cause);

    [Theory]
    [InlineData("time", "2019.53", "look like years")]
    [InlineData("time", "30", "look like exposure lengths")]
    [InlineData("mjd", "8000.5", "before 1900")]
    public void Times_that_may_be_something_else_get_a_warning_until_their_unit_is_given(string name, string time, string warning)
    {
        string path =
            Table($"{name},ra,dec,mag\n" + string.Concat(Enumerable.Range(0, 10).Select(row => $"{time},{row},20,17\n")));
        Detections(path);
        Detections(path, $"{name}.unit=d");
        Assert.Contains(warning, Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_journals_table_has_its_angles_in_parts_and_its_offset_and_null_in_words()
    {
        var row = Assert.Single(Detections(Table(
            """
            Title: A star
            ================================================================================
            Byte-by-byte Description of file: t1.txt
            --------------------------------------------------------------------------------
               Bytes Format Units  Label  Explanations
            --------------------------------------------------------------------------------
               1-  7 F7.2   d      HJD    Heliocentric Julian Date; HJD-2450000 (1)
               8-  9 I2     h      RAh    Hour of Right Ascension
              10- 11 I2     min    RAm    Minute of Right Ascension
              12- 15 F4.1   s      RAs    Second of Right Ascension
                  16 A1     ---    DE-    Sign of the Declination
              17- 18 I2     deg    DEd    Degree of Declination
              19- 20 I2     arcmin DEm    Arcminute of Declination
              21- 22 I2     arcsec DEs    Arcsecond of Declination
              24- 27 F4.1   mag    mag    [0/20]?=0 Magnitude, which is
                                           missing in 1 row
            --------------------------------------------------------------------------------
            Note (1): At the middle of the exposure,
                      1 2 3

            --------------------------------------------------------------------------------
            8000.75005024.0-003000  0.0

            """)));
        Assert.Equal((2803.25, 12.6, -0.5, float.NaN), (row.Time, row.Ra, row.Dec, row.Mag));
    }

    [Fact]
    public void A_filter_and_a_magnitudes_error_go_by_their_usual_names_and_a_positions_error_if_it_has_a_unit()
    {
        var row = Detections(Table("mjd,ra,dec,mag,magerr,filter,raErr,dec_err [arcsec]\n58000,1,2,17,0.25,g,3,0.5\n"))[0];
        Assert.Equal((0.25f, Band.Named("g"), 500f, float.NaN), (row.MagError, row.Band, row.AlErrorMas, row.AcErrorMas));
    }

    [Fact]
    public void A_refusal_of_a_wide_table_is_short()
    {
        string path =
            Table("ra,dec," + string.Join(',', Enumerable.Range(0, 500).Select(i => $"column_{i}")) + ",exptime,mjd_mean\n");
        string message = Assert.Throws<InputException>(() => Detections(path)).Message;
        Assert.InRange(message.Length - path.Length, 0, 330);
        Assert.Contains("--column mjd=mjd_mean", message, StringComparison.Ordinal);
    }
}
