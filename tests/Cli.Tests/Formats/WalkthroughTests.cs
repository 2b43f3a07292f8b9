using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Confluent.Kafka;
using Gaia.Xm.Cli.Tests.Service;

namespace Gaia.Xm.Cli.Tests;

/// <summary>
/// Runs the commands of docs/walkthrough.md, on made-up downloads in the archives' layouts and a made-up alert.
/// </summary>
public sealed class WalkthroughTests : IDisposable
{
    private const string GaiaId = "3984115430179696128";
    private const int Nights = 40;

    private readonly Scratch scratch = new();

    public WalkthroughTests()
    {
        WriteCatalogue();
        WriteExposures("ztf.csv", firstMjd: 58200);
        WriteExposures("ztf-later.csv", firstMjd: 59400);
    }

    private static string[] Halves => File.ReadAllText(Repository.PathOf("docs/walkthrough.md")).Split("## 5.");

    [FactNeeding("python:astropy")]
    public void The_download_ends_in_one_light_curve_under_the_Gaia_identifier()
    {
        foreach (string block in Blocks(Halves[0]))
        {
            if (block.Split('\n', 2) is ["python", var script])
            {
                Shell.Python($"import os, sys\nos.chdir(sys.argv[1])\n{script}", scratch.Root);
            }
            else if (block.Split('\n', 2) is ["sh", var line])
            {
                Xm.Do(Arguments(line));
            }
        }

        Assert.Equal(
            Enumerable.Range(0, Nights).Where(night => night % 2 == 1)
                .Select(night => (GaiaId, 58200.25 + 30 * night, Mag(night))),
            Xm.Rows(scratch["curve.csv"]).Select(row => (row["source_id"], row.Number("mjd"), row.Number("mag"))));
        Assert.Equal(
            [("persisting", "80"), ("persisting", "40")],
            Xm.Rows(scratch["later/sources.csv"]).OrderBy(row => row["source_id"] != GaiaId)
                .Select(row => (row["status"], row["matched_transits"])));
        Assert.True(File.Exists(scratch["result/report.html"]));
    }

    [Fact]
    public async Task An_alert_becomes_a_followed_change_and_is_found_by_a_cone_search()
    {
        using var cluster = new MockCluster();
        using var producer = new ProducerBuilder<Null, byte[]>(new ProducerConfig { BootstrapServers = cluster.Address }).Build();
        using var admin = new DependentAdminClientBuilder(producer.Handle).Build();
        Assert.NotEmpty(admin.GetMetadata("ztf-alerts", TimeSpan.FromMinutes(1)).Topics[0].Partitions);
        var blocks =
            Blocks(Halves[1].Replace("127.0.0.1:9092", cluster.Address).Replace("--serve 127.0.0.1:8080", "--serve 127.0.0.1:0"))
            .Select(ChangeFold.Lines).ToLookup(lines => lines[0], lines => lines[1..]);
        string[] steps = [.. blocks["sh"].SelectMany(lines => lines)];
        Assert.Equal(7, steps.Length);

        Array.ForEach(steps[..2], step => Xm.Do(Arguments(step)));
        using Running worker = Running.GaiaXm(Arguments(steps[2])), follower = Running.GaiaXm(Arguments(steps[3]));
        follower.AwaitLine("created");
        await producer.ProduceAsync(
            "ztf-alerts", new() { Value = ZtfAlerts.Alert(new(77, 60700 - 55197, 167.6085, DecAt(60700), 17)) });
        var shown = JsonElement.Parse(blocks["json"].Single().Single());
        follower.Await(() => ChangeFold.Lines(follower.Log).Select(line => JsonElement.Parse(line)).Any(
            change => shown.EnumerateObject()
                .All(cell => change.TryGetProperty(cell.Name, out var own) && JsonElement.DeepEquals(own, cell.Value))));

        Assert.StartsWith(GaiaId, Assert.Single(ChangeFold.Lines(Xm.Do(Arguments(steps[4])).Output)[1..]));
        Assert.Equal(1 + 2 * Nights + 1, ChangeFold.Lines(Xm.Do(Arguments(steps[5])).Output).Length);
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        string served = Regex.Match(worker.Log, "http://([^/]+)/scs").Groups[1].Value;
        string table = await http.GetStringAsync(steps[6].Split('\'')[1].Replace("127.0.0.1:8080", served));
        Assert.Equal((1, 1), (Regex.Count(table, "<TR>"), Regex.Count(table, GaiaId)));
    }

    public void Dispose() => scratch.Dispose();

    private static IEnumerable<string> Blocks(string text) => text.Split("```").Where((_, i) => i % 2 == 1);

    private static double DecAt(double mjd) => 19.207 - 246 / 3.6e6 * (mjd - 57388.5) / 365.25;

    private static double Mag(int night) => 17 + night % 2 * 0.5 + night % 3 / 16.0;

    /// <summary>Of a line that starts with gaia-xm, with its files in the scratch folder.</summary>
    private string[] Arguments(string line) =>
    [
        .. line.Trim().Split(' ')[1..].Select((word, i) =>
            i > 0 && (word is "work" or "result" or "later" || Regex.IsMatch(word, @"\.(csv|gz)$")) ? scratch[word] : word),
    ];

    /// <summary>
    /// A star that moves south by 246 mas a year and changes its oid, and every other night one that Gaia lacks.
    /// </summary>
    private void WriteExposures(string name, int firstMjd)
    {
        var text = new StringBuilder("oid,expid,mjd,mag,filtercode,ra,dec\n");
        for (int night = 0; night < Nights; night++)
        {
            double mjd = firstMjd + 0.25 + 30 * night, dec = DecAt(mjd);
            text.Append(
                CultureInfo.InvariantCulture, $"{night / 10},{night},{mjd},{Mag(night)},z{"gr"[night % 2]},167.6085,{dec}\n");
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
