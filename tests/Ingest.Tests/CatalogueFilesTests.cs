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
                $"SOURCE_ID,RA,DEC,ref_epoch,pmra,pmdec,parallax\n"
                    + $"4472832130942575872,-10,20,{missing},{missing},10362,{missing}\n")));

    [Theory]
    [InlineData("source_id,ra,dec\n4.47283E+18,10,20\n", "line 2, column source_id", "spreadsheet")]
    [InlineData("source_id,SOURCE_ID,ra,dec\n1,1,10,20\n", "source_id twice", "SOURCE_ID")]
    [InlineData("source_id,ra,dec\n1,10,20\n,10,20\n", "line 3, column source_id", "no value")]
    [InlineData("source_id,ra,dec\n1,10,120\n", "line 2, column dec", "-90 to 90")]
    [InlineData("source_id,ra,dec,pmra\n1,10,20,1e6\n", "line 2, column pmra", "unit")]
    [InlineData("source_id,ra,dec,parallax\n1,10,20,-54321\n", "line 2, column parallax", "unit")]
    [InlineData("source_id,ra,dec,ref_epoch\n1,10,20,57388.5\n", "line 2, column ref_epoch", "Julian year")]
    [InlineData("width,objID,ra,dec\n1,1,10,20\n", "width, objID, ra, dec", "--column source_id=objID")]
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
        Assert.False(Sources(Table("source_id,ra,dec,pmRA,e_pmDE2,pmDE2\n1,10,20,5,1,6\n"))[0].HasMotion);
        Assert.Contains("--column pmdec=pmDE2", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("-999,-999,9999", double.NaN, double.NaN)]
    [InlineData("5,9999.99,-99.9", double.NaN, double.NaN)]
    [InlineData("-99,-99,2", double.NaN, 2)]
    [InlineData("1e20,1e20,2", double.NaN, 2)]
    [InlineData("-99,999,-99999", -99, double.NaN)]
    public void A_placeholder_is_a_missing_value_with_a_warning(string values, double pmRa, double parallax)
    {
        var sources = Sources(Table($"source_id,ra,dec,pmra,pmdec,parallax\n1,10,20,{values}\n2,10,20,999,-99.9,99.99\n"));
        Assert.Equal([(pmRa, parallax), (999, 99.99)], sources.Select(source => (source.PmRa, source.Parallax)));
        Assert.All(Warnings.DefaultIfEmpty(""), warning => Assert.Matches("line 2.*stands for a missing value", warning));
    }

    [Theory]
    [InlineData("RA_ICRS\tDE_ICRS", 2015.5)]
    [InlineData("RAJ2000\tDEJ2000", 2000)]
    [InlineData("_RAJ2000\t_DEJ2000", 2000)]
    public void VizieRs_download_is_read_at_the_epoch_of_its_positions(string position, double epoch) => Assert.Equal(
        [new Source(101, 10, -20, epoch) { PmRa = 1, PmDec = 300, Parallax = 4, Mag = 17, PmDecError = 0.5f }],
        Sources(Table(
            $"""
            #   VizieR Astronomical Server
            #Coosys	J2000:	eq_FK5 J2000
            #Coosys	H_2015.500:	ICRS
            #Column	RAJ2000	(F15.11)	Barycentric right ascension (ICRS) at Ep=2000.0	[ucd=pos.eq.ra]

            {position}	Source	Plx	pmRA	pmDE	e_pmDE	gmag	Gmag
            deg	deg	 	mas	mas/yr	mas/yr	mas/yr	mag	mag
            ---	---	---	---	---	---	---	---	---
            010.0	-20.0	   101	4	1	300	0.5	18	17

            """)));

    [Theory]
    [InlineData("<COOSYS ID='s' system='ICRS' epoch='J2000'/>", " ref='s'", 2000)]
    [InlineData(
        "<COOSYS ID='g' system='galactic'/><COOSYS ID='s' system='eq_FK5' equinox='J2000' epoch='1991.25'/>", "", 1991.25)]
    [InlineData("<PARAM name='ref_epoch' datatype='double' value='2015.5'/>", "", 2015.5)]
    public void A_VOTables_epoch_is_honoured(string systems, string reference, double epoch) => Assert.Equal(
        [new Source(16, 10, 20, epoch)],
        Sources(Table(
            $"""
            <VOTABLE><RESOURCE>{systems}<TABLE><FIELD name='source_id' datatype='long'/>
            <FIELD name='ra' datatype='double'{reference}/><FIELD name='dec' datatype='double'{reference}/>
            <FIELD name='parallax' datatype='float'><VALUES null='-1'/></FIELD>
            <DATA><TABLEDATA><TR><TD>0x10</TD><TD>10</TD><TD>20</TD><TD>-1.0</TD></TR>
            </TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>
            """)));

    [Theory]
    [InlineData("#   QUERY: SELECT a: b\n# FROM gaia_source\n# WHERE x\n#   JOBID: 1\n")]
    [InlineData("#   QUERY: SELECT\nsource_id,ra,dec\nFROM gaia_source\n\nWHERE x = 'a\n#   JOBID: 1\n")]
    [InlineData("#   QUERY: SELECT *\n  FROM gaia_source\n")]
    public void The_Gaia_archives_ECSV_may_hold_a_query_of_several_lines(string query) => Assert.Equal(
        [new Source(1, 10, 20, 2015.5)],
        Sources(Table(
            $$$"""
            # %ECSV 1.0
            # ---
            # delimiter: ','
            # datatype:
            # - {name: source_id, datatype: int64}
            # - {name: ra, datatype: float64, meta: {CoosysSystem: ICRS, CoosysEpoch: J2015.5}}
            # - {name: dec, datatype: float64}
            # meta:
            #   name: votable
            {{{query}}}source_id,ra,dec
            1,10,20

            """)));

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
