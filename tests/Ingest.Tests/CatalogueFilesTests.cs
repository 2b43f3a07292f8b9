namespace Gaia.Xm.Ingest.Tests;

public sealed class CatalogueFilesTests : ReadingTest
{
    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("NaN")]
    public void A_missing_value_is_not_read_as_zero(string missing) => Assert.Equal(
        [new Source(4472832130942575872, 350, 20) { PmDec = 10362 }],
        Sources(
            Table(
                $"SOURCE_ID,RA,DEC,ref_epoch,pmra,pmdec,parallax\n4472832130942575872,-10,20,{missing},{missing},10362,{missing}\n")));

    [Theory]
    [InlineData("source_id,ra,dec\n4.47283E+18,10,20\n", "line 2, column source_id", "spreadsheet")]
    [InlineData("source_id,SOURCE_ID,ra,dec\n1,1,10,20\n", "source_id twice", "SOURCE_ID")]
    [InlineData("source_id,ra,dec\n1,10,20\n,10,20\n", "line 3, column source_id", "no value")]
    [InlineData("source_id,ra,dec\n1,10,120\n", "line 2, column dec", "-90 to 90")]
    [InlineData("source_id,ra,dec,pmra\n1,10,20,1e6\n", "line 2, column pmra", "unit")]
    [InlineData("source_id,ra,dec,parallax\n1,10,20,-99999\n", "line 2, column parallax", "unit")]
    [InlineData("source_id,ra,dec,ref_epoch\n1,10,20,57388.5\n", "line 2, column ref_epoch", "Julian year")]
    [InlineData("Source,RA_ICRS,DE_ICRS\n1,10,20\n", "Source, RA_ICRS, DE_ICRS", "--column source_id=Source")]
    public void A_faulty_catalogue_is_refused(string text, string what, string advice) =>
        AssertRefused(() => Sources(Table(text)), what, advice);

    [Fact]
    public void A_named_column_applies_where_the_catalogue_has_it() => Assert.Equal(
        [new Source(1, 10, 20, 2015.5) { RaError = 3 }],
        Sources(
            Table("Source,ra,DE_ICRS,ref_epoch,ra_error\n1,10,20,J2015.5,3\n"),
            "source_id=Source", "ra=alpha", "catalogue.dec=DE_ICRS", "ra_error=raErr", "ra_error.unit=deg", "mjd=when"));

    [Fact]
    public void A_motion_under_another_name_is_not_passed_over_in_silence()
    {
        Assert.False(Sources(Table("source_id,ra,dec,pmRA,e_pmDE,pmDE\n1,10,20,5,1,6\n"))[0].HasMotion);
        Assert.Contains("--column pmdec=pmDE", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_results_folder_stands_for_its_sources()
    {
        Scratch.Write("result/summary.json", "{}");
        Scratch.Write("result/matches.csv", "transit_id,source_id\n5,1\n");
        Scratch.Write("result/sources.csv", "source_id,solution,ra,dec,pmra_error,generation\n1,cluster,10,20,0.25,3\n");
        Assert.Equal(
            [new Source(1, 10, 20) { Solution = SolutionKind.Cluster, PmRaError = 0.25f, Generation = 3 }], Sources(
                Scratch["result"]));
    }
}
