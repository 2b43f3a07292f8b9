using System.Text;

namespace Gaia.Xm.Ingest.Tests;

public sealed class DetectionFilesTests : ReadingTest
{
    private const string Header = "transit_id,time,ra,dec,mag\n";

    [Theory]
    [InlineData("2,1801,NaN,20,17", "line 3, column ra")]
    [InlineData("2,1801,-999,20,17", "line 3, column ra")]
    [InlineData("2,1801,10,90.5,17", "line 3, column dec")]
    [InlineData("2,1801,10,Infinity,17", "line 3, column dec")]
    [InlineData("2,,10,20,17", "line 3, column time")]
    [InlineData("2,2015-02-30,10,20,17", "line 3, column time")]
    [InlineData("2,1801,10,5,20,17", "line 3: the row has 6 cells")]
    [InlineData("2,1801", "line 3: the row has 2 cells")]
    [InlineData("#N/A,#N/A,#N/A,#N/A,#N/A", "line 3, column ra")]
    public void One_bad_row_is_invalid_with_its_place_and_the_others_are_read(string row, string place)
    {
        var rows = Detections(Table($"{Header}1,1800,10,20,17\n{row}\n3,1802,10,20,17\n"));
        Assert.Equal([RejectReason.None, RejectReason.Invalid, RejectReason.None], rows.Select(detection => detection.Verdict));
        Assert.Contains($"table.csv, {place}", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("second")]
    [InlineData("18446744073709551615")]
    public void A_name_among_integers_is_read_with_a_warning(string name)
    {
        var rows = Detections(Table($"{Header}1,1800,10,20,17\n{name},1801,10,20,17\n3,1802,10,20,17\n"));
        Assert.All(rows, row => Assert.Equal(RejectReason.None, row.Verdict));
        Assert.Contains($"line 3, column transit_id: '{name}'", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void An_invalid_row_keeps_what_it_has() => Assert.Equal(
        new Detection(2, double.NaN, 350, 20, 17) { Verdict = RejectReason.Invalid },
        Detections(Table($"{Header}1,1800,10,20,17\n2,soon,-10,20,17\n"))[1]);

    [Theory]
    [InlineData("transit_id,time,ra,dec\n1,1800,10,20\n4.47283E+18,1800,10,20\n", "line 3, column transit_id", "spreadsheet")]
    [InlineData("time,ra,dec\n1800,10,20\n1800,x,20\n1800,y,20\n", "2 of its 3 rows", "line 3, column ra")]
    [InlineData("time,rate,pmra,raMean,decMean\n1800,1,1,10,20\n", "time, rate, pmra, raMean", "--column ra=raMean")]
    [InlineData("mjdmin,mjdmean,ra,dec\n1,2,10,20\n", "mjdmin, mjdmean, ra, dec", "--column mjd=mjdmean")]
    [InlineData("time,ra,dec,RA\n1800,10,20,10\n", "ra twice", "column 4")]
    [InlineData("time,ra,dec\n1800,10,20\n1801,1", "cut short", "line 3")]
    [InlineData("time,ra,dec,note\n1800,10,20,\"open\n1801,10,20,x\n", "line 2", "never closed")]
    [InlineData("transit_id,ra,dec\n1,10,20\n", "not one of Gaia's", "--column time=")]
    [InlineData("time,ra [d],dec\n1800,10,20\n", "column ra", "--column ra.unit=deg")]
    public void A_bad_file_is_refused_whole(string text, string what, string advice) =>
        AssertRefused(() => Detections(Table(text)), what, advice);

    [Theory]
    [InlineData("transit_id,ra,dec", "gaia")]
    [InlineData("time,ra,dec,scan_angle", "gaia")]
    [InlineData("transit_id,mjd,ra,dec,band", "generic")]
    [InlineData("oid,mjd,ra,dec,mag,filtercode", "ztf")]
    [InlineData("ra,dec,sigra,sigdec,w1mpro,mjd", "neowise")]
    public void The_columns_tell_the_profile_and_a_header_alone_is_an_empty_table(string header, string profile)
    {
        Assert.Equal(profile, ProfileOf(Table(header)));
        Assert.Empty(Detections(Table(header)));
    }

    [Fact]
    public void Under_gaia_the_time_is_read_from_the_identifier()
    {
        // Revolution 1717.6256 is JD 2457023.75, and a revolution is 21600 s of ticks of 204.8 µs.
        long id = ((long)(1717.6256 * 21600 / 204.8e-6) << 17) | (3 << 12) | 100;
        Assert.Equal(2457023.75 - 2455197.5, Detections(Table($"transit_id,ra,dec\n{id},10,20\n"))[0].Time, 1e-8);
    }

    [Fact]
    public void Every_optional_column_is_read()
    {
        const string Header = "transit_id,time,ra,dec,mag,scan_angle,al_error,ac_error,ra_error,dec_error,band,";
        string path = Table(
            Header + """
            usable_windows,attitude_error,sm_saturated,af_mag,window_al
            1,1800,10,20,17,45,10,2000,1,2,G,9,0.5,TRUE,17.5,1 3 20 90 22 4
            2,1800,10,20,,,,,1,2,,,,no,,"[1,3,20,90,22,4,null]"
            """);
        var window = WindowShape.Measure([1, 3, 20, 90, 22, 4]);
        var files = new DetectionFiles([path]);
        Assert.Equal(
            [
                new(1, 1800, 10, 20, 17)
                {
                    ScanAngle = 45, AlErrorMas = 10, AcErrorMas = 2000, Band = Band.Named(
                        "G"), UsableWindows = 9, AttitudeErrorMas = 0.5f,
                    Traits = DetectionTraits.SmSaturated, AfMag = 17.5f, Window = window,
                },
                new(2, 1800, 10, 20)
                {
                    AlErrorMas = 2,
                    AcErrorMas = 1,
                    Traits = DetectionTraits.EquatorialErrors | DetectionTraits.SmUnsaturated,
                    Window = window,
                },
            ],
            Gather(files.Read(new("gaia", Columns()), 1, Warnings.Add, _ => { })).Select(row => row with { Survey = default }));
        Assert.Equal(OptionalColumns.HashedId - 1, files.Present);
    }

    [Fact]
    public void Named_columns_are_read_in_their_units_and_a_missing_magnitude_is_a_warning()
    {
        string path = Table("when,alpha,delta,psfMag\n57023.5,1.5,7200,17\n");
        Assert.Equal(
            (1826.5, 22.5, 2.0, float.NaN),
            Detections(path, "mjd=WHEN", "ra=alpha", "ra.unit=hourangle", "dec=delta", "dec.unit=arcsec") is [var row]
                ? (row.Time, row.Ra, row.Dec, row.Mag)
                : default);
        Assert.Contains(
            "position alone. If it has one, give --column mag=psfMag", Assert.Single(Warnings), StringComparison.Ordinal);
        AssertRefused(
            () => Detections(path, "mjd=when", "ra=alpha", "dec=delta", "mag=psf"), "no column psf", "--column mag=psfMag");
    }

    [Fact]
    public void A_large_file_keeps_its_order_and_line_numbers_and_gives_few_warnings()
    {
        const int Rows = 120_000;
        var text = new StringBuilder(Header);
        for (int row = 0; row < Rows; row++)
        {
            text.Append(row % 100_000).Append(row % 1000 == 999 ? ",1800.25,,20.5,17\n" : ",1800.25,10.123456789,20.5,17\n");
        }

        var (files, layout, bytes) =
            (new DetectionFiles([Table(text.ToString())]), new InputLayout("generic", Columns()), 0L);
        var rows = Gather(files.Read(layout, 4, Warnings.Add, done => bytes += done));
        Assert.Equal(Enumerable.Range(0, Rows).Select(row => row % 100_000L), rows.Select(row => row.TransitId));
        Assert.Equal((text.Length, 21, "100 more warnings about rows are not shown."), (bytes, Warnings.Count, Warnings[^1]));
        Assert.Equal([$"{Scratch["table.csv"]}, line 9", $"{Scratch["table.csv"]}, line 100009"], files.PlacesOf(7, layout));
    }

    [Fact]
    public void A_last_value_that_may_be_cut_is_a_warning()
    {
        Assert.Single(Detections(Table($"{Header}1,1800,10,20,1")));
        Assert.Contains("line 2: the last line has no line end", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_missing_file_is_named() => AssertRefused(() => Detections(Scratch["absent.csv"]), "no file", "absent.csv");
}
