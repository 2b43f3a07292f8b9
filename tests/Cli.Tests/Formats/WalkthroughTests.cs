using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Gaia.Xm.Cli.Tests;

/// <summary>Runs the commands of docs/walkthrough.md, on made-up downloads in the archives' layouts.</summary>
public sealed class WalkthroughTests : IDisposable
{
    private const string GaiaId = "3984115430179696128";
    private const int Nights = 40;

    private readonly Scratch scratch = new();

    [FactNeeding("python:astropy")]
    public void The_walkthrough_ends_in_one_light_curve_under_the_Gaia_identifier()
    {
        WriteCatalogue();
        WriteExposures("ztf.csv", firstMjd: 58200);
        WriteExposures("ztf-later.csv", firstMjd: 59400);

        foreach (string block in File.ReadAllText(Repository.PathOf("docs/walkthrough.md")).Split("```").Where((_, i) => i % 2 == 1))
        {
            if (block.Split('\n', 2) is ["python", var script])
            {
                Shell.Python($"import os, sys\nos.chdir(sys.argv[1])\n{script}", scratch.Root);
            }
            else if (block.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries) is ["sh", "gaia-xm", var command, .. var words])
            {
                bool IsPath(int i) => words[i][0] != '-' && (i == 0 || words[i - 1] != "--format");
                Xm.Do([command, .. words.Select((word, i) => IsPath(i) ? scratch[word] : word)]);
            }
        }

        Assert.Equal(
            Enumerable.Range(0, Nights).Where(night => night % 2 == 1).Select(night => (GaiaId, 58200.25 + 30 * night, Mag(night))),
            Xm.Rows(scratch["curve.csv"]).Select(row => (row["source_id"], row.Number("mjd"), row.Number("mag"))));
        Assert.Equal(
            [("persisting", "80"), ("persisting", "40")],
            Xm.Rows(scratch["later/sources.csv"]).OrderBy(row => row["source_id"] != GaiaId)
                .Select(row => (row["status"], row["matched_transits"])));
        Assert.True(File.Exists(scratch["result/report.html"]));
    }

    public void Dispose() => scratch.Dispose();

    private static double Mag(int night) => 17 + night % 2 * 0.5 + night % 3 / 16.0;

    /// <summary>A star that moves south by 246 mas a year and changes its oid, and every other night one that Gaia lacks.</summary>
    private void WriteExposures(string name, int firstMjd)
    {
        var text = new StringBuilder("oid,expid,mjd,mag,filtercode,ra,dec\n");
        for (int night = 0; night < Nights; night++)
        {
            double mjd = firstMjd + 0.25 + 30 * night, dec = 19.207 - 246 / 3.6e6 * (mjd - 57388.5) / 365.25;
            text.Append(CultureInfo.InvariantCulture, $"{night / 10},{night},{mjd},{Mag(night)},z{"gr"[night % 2]},167.6085,{dec}\n");
            if (night % 2 == 0)
            {
                text.Append(CultureInfo.InvariantCulture, $"9,{night},{mjd},20.5,zg,167.6185,19.2\n");
            }
        }

        scratch.Write(name, text.ToString());
    }

    private void WriteCatalogue()
    {
        using var file = new StreamWriter(new GZipStream(File.Create(scratch["gaia.vot.gz"]), CompressionLevel.Fastest));
        file.Write(
            $"""
            <VOTABLE><RESOURCE><TABLE><FIELD name="source_id" datatype="long"/>
            <FIELD name="ra" datatype="double" unit="deg"/><FIELD name="dec" datatype="double" unit="deg"/>
            <FIELD name="pmra" datatype="double" unit="mas.yr**-1"/><FIELD name="pmdec" datatype="double" unit="mas.yr**-1"/>
            <DATA><TABLEDATA><TR><TD>{GaiaId}</TD><TD>167.6085</TD><TD>19.207</TD><TD>0</TD><TD>-246</TD></TR></TABLEDATA></DATA>
            </TABLE></RESOURCE></VOTABLE>
            """);
    }
}
