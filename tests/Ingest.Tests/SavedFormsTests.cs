using System.Text;

namespace Gaia.Xm.Ingest.Tests;

/// <summary>Files as people save them give the clean file's rows.</summary>
public sealed class SavedFormsTests : ReadingTest
{
    private const string Header = "transit_id,time,ra,dec,mag,note\n";
    private const string First = "4472832130942575872,1826.5,187.625,-0.5,17.25,café\n", Second = "2,1827.25,15,20.25,,b\n";
    private const string Clean = Header + First + Second;

    private static readonly Detection[] Expected =
        [new(4472832130942575872, 1826.5, 187.625, -0.5, 17.25f), new(2, 1827.25, 15, 20.25)];

    private static readonly Dictionary<string, string> Texts = new()
    {
        ["clean"] = Clean,
        ["no last line end"] = Clean.TrimEnd(),
        ["CRLF"] = Swap("\n", "\r\n"),
        ["CR"] = Swap("\n", "\r"),
        ["tabs"] = Swap(",", "\t"),
        ["bars"] = Swap(",", "|"),
        ["semicolons and decimal commas"] = Swap(",", ";").Replace('.', ','),
        ["a line that names the separator"] = "sep=;\n" + Swap(",", ";"),
        ["spaces round values"] = Swap(",", " , "),
        ["all quoted"] = "\"" + Swap(",", "\",\"").Replace("\n", "\"\n\"", StringComparison.Ordinal)[..^1],
        ["capitals"] = Header.ToUpperInvariant() + First + Second,
        ["titles and comments"] = "Positions in ra and dec, 2015\n\n# ra, dec in degrees\n" + Header + First + "# it's \"good\n"
            + Second,
        ["empty rows"] = ",,,,,\n" + Header + "\n" + First + ",,,,,\n  \n" + Second + "\n\n",
        ["delimiters at line ends"] = Swap("\n", ",\n"),
        ["files joined"] = Header + First + Header + Second,
        ["numpy's header"] =
            "# transit_id time ra dec mag\n4472832130942575872  1.8265e3 187.625 -0.5 17.25\n 2 1827.25 15 20.25 nan \n",
        ["units in the header"] = "Transit ID,time (d),ra [deg],dec [arcmin],mag\n"
            + "4472832130942575872,1826.5,187.625,-30,17.25\n2,1827.25,15,1215,NULL\n",
        ["VizieR's units and dashes"] = "transit_id\ttime\tra\tdec\tmag\n\td\tdeg\tarcmin\tmag\n--\t--\t--\t--\t--\n"
            + "4472832130942575872\t1826.5\t187.625\t-30\t17.25\n2\t1827.25\t15\t+1215\t\n",
        ["mjd"] = Swap("time", "MJD", "1826.5", "57023.5", "1827.25", "57024.25"),
        ["jd"] = Swap("time", "jd", "1826.5", "2457024", "1827.25", "2457024.75"),
        ["ISO dates"] = Swap("1826.5", "2015-01-01T12:00:00.000Z", "1827.25", "2015-01-02 07:30+01:30"),
        ["sexagesimal"] = Swap("187.625", "12:30:30.0", "-0.5", "-00 30 00", ",15,", ",01h00m00s,", "20.25", "+20°15′00″"),
        ["negative ra"] = Swap("187.625", "-172.375"),
        ["a placeholder magnitude"] = Swap(",,b", ",99.99,b"),
    };

    public static TheoryData<string> Forms => [.. Texts.Keys];

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_form_of_the_text_gives_the_clean_rows(string form)
    {
        Assert.Equal(Expected, Detections(Table(Texts[form])));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void An_encoding_gives_the_clean_rows(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(Scratch["saved"], [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);
        Assert.Equal(Expected, Detections(Scratch["saved"]));
    }

    [Fact]
    public void A_folder_gives_its_files_in_order_and_passes_over_notes()
    {
        Scratch.Write("night/b/2.txt", "dec,ra,time,transit_id,mag\n20.25,15,1827.25,2,\n");
        Scratch.Write("night/a.csv", Header + First);
        Scratch.Write("night/README.txt", "Two detections.");
        Scratch.Write("night/.hidden", "?");
        Assert.Equal(Expected, Detections(Scratch["night"]));
    }

    [Theory]
    [InlineData("01/02/2024", "year first")]
    [InlineData("\"1,826\"", "ambiguous")]
    [InlineData("57023.5", "--column mjd=time")]
    [InlineData("2457024", "--column jd=time")]
    public void A_time_that_could_mean_two_things_is_refused_with_the_cause(string time, string cause) =>
        AssertRefused(() => Detections(Table(Swap("1826.5", time, "1827.25", time))), "line 2, column time", cause);

    private static string Swap(params string[] pairs) =>
        pairs.Chunk(2).Aggregate(Clean, (text, pair) => text.Replace(pair[0], pair[1], StringComparison.Ordinal));
}
