namespace Gaia.Xm.Ingest.Tests;

/// <summary>A catalogue as CDS stores it: rows with no header, and a ReadMe that describes each file.</summary>
public sealed class ReadMeTests : ReadingTest
{
    public const string Rows = "HD 1  58000.5 01 30 00.0 -20 30 00 17.25\nHD 22 58001.5 12 00 36.0 +00 00 36 99.00\n";

    public const string ReadMe = """
        J/X/1/1   Two stars
        ================================================================================
        Byte-by-byte Description of file: refs.dat
        --------------------------------------------------------------------------------
           Bytes Format Units   Label     Explanations
        --------------------------------------------------------------------------------
           1-  2  I2    ---     Ref       Reference
        --------------------------------------------------------------------------------

        Byte-by-byte Description of file: table1.dat table[23].dat
        --------------------------------------------------------------------------------
           Bytes Format Units   Label     Explanations
        --------------------------------------------------------------------------------
           1-  5  A5    ---     Source    Name
           7- 13  F7.1  d       MJD       Time of the observation,
                                           at mid-exposure
          15- 16  I2    h       RAh       Right ascension
          18- 19  I2    min     RAm       Right ascension
          21- 24  F4.1  s       RAs       Right ascension
              26  A1    ---     DE-       Sign
          27- 28  I2    deg     DEd       Declination
          30- 31  I2    arcmin  DEm       Declination
          33- 34  I2    arcsec  DEs       Declination
          36- 40  F5.2  mag     mag       ?=99.00 Magnitude
        --------------------------------------------------------------------------------
        (End)

        """;

    [Fact]
    public void A_data_file_is_read_by_the_description_that_lists_it()
    {
        Scratch.Write("ReadMe", ReadMe);

        var rows = Detections(Scratch.Write("table2.dat", Rows));

        Assert.Equal(
            [(22.5, -20.5, 17.25f), (180.15, 0.01, float.NaN)],
            rows.Select(row => (Math.Round(row.Ra, 9), Math.Round(row.Dec, 9), row.Mag)));
        Assert.Equal(2, Sources(Scratch["table2.dat"]).DistinctBy(source => source.SourceId).Count());
        Assert.Single(Detections(Table("mjd,ra,dec\n58000,1,2\n")));
        AssertRefused(() => Detections(Scratch["ReadMe"]), "Give the data file itself");
    }
}
