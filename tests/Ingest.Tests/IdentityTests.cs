namespace Gaia.Xm.Ingest.Tests;

/// <summary>Rows with no transit_id are one detection only if they are identical.</summary>
public sealed class IdentityTests : ReadingTest
{
    [Theory]
    [InlineData("1800,350,0,g,17,a,1", true)]
    [InlineData("1800.0,-10,-0.0,g,17.00,\"a\",1.0", true)]
    [InlineData("1800,350,0,r,17,a,1", false)]
    [InlineData("1800,350,0,g,18,a,1", false)]
    [InlineData("1800,350,0,g,17,b,1", false)]
    [InlineData("1800,350,0,g,17,1,a", false)]
    [InlineData("1800,350,0,g,17,a,", false)]
    public void Rows_that_differ_in_any_cell_are_distinct(string other, bool same)
    {
        var ids = Ids(Table($"time,ra,dec,band,mag,note,chip\n1800,350,0,g,17,a,1\n{other}\n"));
        Assert.Equal(same, ids[0] == ids[1]);
    }

    [Fact]
    public void So_are_invalid_rows()
    {
        var ids = Ids(Table("time,ra,dec,note\n1,x,0,a\n1,x,0,b\n1,y,0,a\n1,x,0,a\n1,1,0,a\n2,1,0,a\n3,1,0,a\n4,1,0,a\n"));
        Assert.Equal([0, 1, 2, 0], ids.Take(4).Select(id => ids.IndexOf(id)));
    }

    [Theory]
    [InlineData("time,ra,dec,band\n1800,350,0,g\n")]
    [InlineData(",band,dec,ra,time,note\n7,g,0,350,1800,\n")]
    public void A_row_with_no_further_cell_keeps_its_published_identifier(string text) =>
        Assert.Equal([8843075828750957939], Ids(Table(text)));

    [Fact]
    public void A_Hive_folder_is_a_column()
    {
        const string Rows = "time,ra,dec\n1800,10,20\n";
        Scratch.Write("cut/chip=1/band=g/0.csv", Rows);
        Scratch.Write("cut/chip=2/band=g/0.csv", Rows);
        Scratch.Write("cut/chip=__HIVE_DEFAULT_PARTITION__/band=r%27/0.csv", Rows);
        Assert.Equal(
            Detections(Table("time,ra,dec,chip,band\n1800,10,20,1,g\n1800,10,20,2,g\n1800,10,20,,r'\n")),
                Detections(Scratch["cut"]));
    }

    [Fact]
    public void An_identifier_does_not_follow_the_format_or_the_order_of_columns()
    {
        string csv = Table(
            "mjd,ra,dec,mag,oid,good,chi,seen,note,flux\n"
            + "58000.5,10,20,17.3703575,573110400002634,true,0.319000006,2020-01-02 03:04:05,\"a, b\",\"[1.5, 2]\"\n");
        DuckDb.Query(
            $"COPY (SELECT flux::DOUBLE[] AS flux, note, seen, chi::FLOAT AS CHI, good, oid, mag::FLOAT AS mag, dec, ra, mjd "
            + $"FROM '{csv}') TO '{Scratch["out"]}' (FORMAT parquet)");
        Assert.Equal(Ids(csv), Ids(Scratch["out"]));
    }

    [Theory]
    [InlineData("mag,diffmaglim", ",,,20.4")]
    [InlineData("mag,limiting_mag", "-999,-999,99,20.4")]
    [InlineData("mag,upper_limit", ",,20.4,1")]
    [InlineData("mag,note", ",,>20.4,")]
    public void Non_detections_refuse_no_file_and_give_no_warning(string columns, string cells)
    {
        var rows = Detections(Table($"mjd,ra,dec,{columns}\n58000,10,20,17,\n58001,{cells}\n58002,{cells}\n"));
        Assert.Equal([RejectReason.None, RejectReason.NonDetection, RejectReason.NonDetection], rows.Select(row => row.Verdict));
        Assert.Equal((3, 2804, double.NaN), (rows.DistinctBy(row => row.TransitId).Count(), rows[1].Time, rows[1].Ra));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_file_may_hold_only_limits_but_a_measurement_with_no_position_is_invalid()
    {
        Assert.Equal(RejectReason.NonDetection, Assert.Single(Detections(Table("mjd,fid,diffmaglim\n58000,1,20.4\n"))).Verdict);
        Assert.Equal(
            RejectReason.Invalid, Detections(Table("mjd,ra,dec,mag,maglim\n58000,,,17,20\n58001,1,2,17,20\n"))[0].Verdict);
    }

    private List<long> Ids(string path) => Detections(path).ConvertAll(row => row.TransitId);
}
