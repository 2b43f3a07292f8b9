using System.Net;
using System.Text.Json;
using System.Xml.Linq;
using static Gaia.Xm.Cli.Tests.Service.Mission;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests;

public sealed class QueryTests(ServedSky sky) : IClassFixture<ServedSky>
{
    private string[] Sources => File.ReadAllLines(sky["after/sources.csv"]);

    private string[] Matches => File.ReadAllLines(sky["after/matches.csv"]);

    [Theory]
    [InlineData("359.95", "-0.1", 900)]
    [InlineData("123", "89.9", 700)]
    [InlineData("200.1", "-33.3", 60)]
    [InlineData("-10", "0", 648_000)]
    public void A_cone_gives_the_rows_of_the_export_beside_a_running_worker(string ra, string dec, int arcsec)
    {
        var centre = Vector3D.FromRaDec(double.Parse(ra, null), double.Parse(dec, null));
        var ids = Rows(sky["after/sources.csv"])
            .Where(row =>
                Math.Acos(centre.Dot(Vector3D.FromRaDec(row.Number("ra"), row.Number("dec")))) * Angles.ArcsecPerRadian <= arcsec)
            .Select(row => row["source_id"]).ToHashSet();

        Assert.NotEmpty(ids);
        AssertRows(Sources, 0, ids, "--cone", ra, dec, $"{arcsec}");
        AssertRows(Matches, 1, ids, "--cone", ra, dec, $"{arcsec}", "--detections");
    }

    [Fact]
    public void An_identifier_gives_its_source_and_a_retired_one_its_successor()
    {
        var now = Rows(sky["after/matches.csv"]).ToDictionary(row => row["transit_id"], row => row["source_id"]);
        var heirs = Rows(sky["before/matches.csv"]).Select(row => (Old: row["source_id"], New: now[row["transit_id"]]))
            .Distinct().ToList();
        foreach (var (old, heir) in new[] { heirs.Find(pair => pair.Old == "7"), heirs.Find(pair => pair.Old != pair.New), heirs[^1] })
        {
            AssertRows(Sources, 0, [heir], "--source", old);
            AssertRows(Matches, 1, [heir], "--source", old, "--detections");

            var page = JsonElement.Parse(Get($"{sky.Url}/sources/{old}?detections=true").Body);
            var source = old == heir ? page : page.GetProperty("sources")[0];
            Assert.Equal(old, page.GetProperty("source_id").GetString());
            Assert.True(old == heir || page.GetProperty("successors").EnumerateArray().Single().GetString() == heir);
            Assert.Contains(ChangeFold.Csv(source.EnumerateObject().Where(cell => cell.Name != "detections")), Sources);
            Assert.Equal(
                Matches.Where(line => line.Split(',')[1] == heir),
                page.GetProperty("detections").EnumerateArray().Select(row => ChangeFold.Csv(row.EnumerateObject())));
        }
    }

    [Fact]
    public void A_lost_or_damaged_store_and_a_result_of_format_1_are_answered_from_the_topics()
    {
        using var scratch = new Scratch();
        string work = scratch["work"];
        System.IO.Compression.ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), work);
        AssertWholeSky();
        Do("ingest", work, scratch.Write("more.csv", "transit_id,time,ra,dec,mag\n7,700,10,20,18\n"));
        Do("work", work, "--until-idle");
        AssertWholeSky();
        foreach (string log in Directory.GetFiles($"{work}/view", "*.log", SearchOption.AllDirectories))
        {
            File.WriteAllBytes(log, [.. File.ReadAllBytes(log).Select(value => (byte)~value)]);
        }

        AssertWholeSky();
        Directory.Delete($"{work}/view", recursive: true);
        AssertWholeSky();

        void AssertWholeSky()
        {
            Do("export", work, "--out", scratch["out"], "--no-report", "--with-detections");
            string[] query = ["query", work, "--cone", "0", "0", "648000"];
            Assert.Equal(File.ReadLines(scratch["out/sources.csv"]).Order(), ChangeFold.Lines(Do(query).Output).Order());
            Assert.Equal(File.ReadLines(scratch["out/matches.csv"]).Order(),
                ChangeFold.Lines(Do([.. query, "--detections"]).Output).Order());
        }
    }

    [Fact]
    public void Names_and_carried_text_come_as_in_the_export_and_stay_text_over_HTTP()
    {
        const string Name = "<b>&α/1 x", Note = "=1+<i>\\";
        using var scratch = new Scratch();
        string[] inputs =
        [
            scratch.Write("seen.csv", $"transit_id,time,ra,dec,note,flux\nfirst,700,10,20,{Note},1.50\nsecond,701,10,20,,2\n"),
            "--catalogue", scratch.Write("known.csv", $"source_id,ra,dec\n{Name},10,20\n"),
        ];
        Do(["run", .. inputs, "--carry", "all", "--work", scratch["work"], "--out", scratch["out"], "--no-report"]);
        Assert.Equal(File.ReadAllText(scratch["out/sources.csv"]), Do("query", scratch["work"], "--source", Name).Output);
        Assert.Equal(
            File.ReadAllText(scratch["out/matches.csv"]), Do("query", scratch["work"], "--source", Name, "--detections").Output);

        using var pages = new Pipeline.QueryPages(scratch["work"], new());
        using var server = new Pipeline.WebServer("--serve", "127.0.0.1:0", Assert.Fail, pages);
        var page = JsonElement.Parse(Get($"http://{server.Address}/sources/{Uri.EscapeDataString(Name)}?detections").Body);
        var first = page.GetProperty("detections")[0];
        Assert.Equal(Name, page.GetProperty("source_name").GetString());
        Assert.Equal((Note, 1.5), (first.GetProperty("note").GetString(), first.GetProperty("flux").GetDouble()));
        Assert.Equal(Name, XElement.Parse(Get($"http://{server.Address}/scs?RA=10&DEC=20&SR=1").Body).Descendants().Last().Value);
    }

    [Theory]
    [InlineData("", "--source ID or --cone")]
    [InlineData("--source 7 --cone 1 2 3", "--source ID or --cone")]
    [InlineData("--cone 1 2", "RA DEC ARCSEC")]
    [InlineData("--cone 1 91 3", "DEC must be a number of degrees from -90 to 90, not '91'")]
    [InlineData("--cone NaN 1 3", "RA must be")]
    [InlineData("--cone 1 1 -3", "ARCSEC must be")]
    [InlineData("--source 99", "never had a source 99")]
    [InlineData("--source 7 --cycle other", "no cycle 'other'")]
    public void A_bad_query_is_refused_with_its_cause(string words, string cause)
    {
        var outcome = Try(["query", sky.Work, .. words.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
    }

    [Fact]
    public void An_answer_past_the_limit_is_refused()
    {
        using var workspace = Pipeline.Workspace.Open(sky.Work, writer: false);
        using var lookup = new Pipeline.SourceLookup(workspace.Ledger, workspace.ViewFolder, new());
        Pipeline.Question all = new(new(0, 0, 180), null, WithDetections: false, null, MostRows: Sources.Length - 1);

        Assert.Equal(all.MostRows, lookup.Ask(all).Sources.Rows);
        Assert.Contains(
            "more than 9 sources", Assert.Throws<InputException>(() => lookup.Ask(all with { MostRows = 9 })).Message);
        Assert.Contains("detections, which is the limit",
            Assert.Throws<InputException>(() => lookup.Ask(all with { WithDetections = true })).Message);
    }

    [Theory]
    [InlineData("RA=1&DEC=2", "SR must be a number of degrees from 0 to 180, and is missing")]
    [InlineData("RA=1&DEC=91&SR=1", "DEC must be")]
    [InlineData("RA=%3Cb%3E%22%01&DEC=0&SR=1", "<b>\"")]
    [InlineData("RA=1&ra=2&DEC=0&SR=1", "more than once")]
    [InlineData("RA=1&DEC=0&SR=1&VERB=4", "VERB")]
    [InlineData("RA=1&DEC=0&SR=1&cycle=%00%3C", "There is no cycle")]
    public void A_bad_cone_search_gets_the_standards_form_of_error(string query, string cause)
    {
        var error = XElement.Parse(Get($"{sky.Url}/scs?{query}").Body).Elements().First();
        Assert.Equal(("INFO", "Error"), (error.Name.LocalName, (string)error.Attribute("name")));
        Assert.Contains(cause, (string)error.Attribute("value"));
    }

    [Fact]
    public async Task The_server_only_reads_shares_its_address_with_the_metrics_and_answers_many_at_once()
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(sky.Url) };
        string[] paths = ["/sources/99", "/sources/7.5e3", "/sources/7?detections=maybe", "/other", "/readyz"];

        Assert.Equal([404, 400, 400, 404, 200], paths.Select(path => Get(sky.Url + path).Status));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await client.DeleteAsync("/sources/7")).StatusCode);
        Assert.Contains(
            "gaia_xm_arrival_to_change_seconds_count{cycle=\"initial\"} 1\n", await client.GetStringAsync("/metrics"));
        Assert.Single(
            (await Task.WhenAll(Enumerable.Range(0, 30).Select(_ => client.GetStringAsync("/scs?ra=0&dec=0&sr=1")))).Distinct());
    }

    [FactNeeding("stilts", "python:pyvo", "python:astropy")]
    public void Stilts_and_pyvo_get_the_sources_of_the_export_across_ra_0_and_at_the_pole()
    {
        Shell.Python(
            """
            import subprocess, sys, numpy, pyvo
            from astropy.coordinates import SkyCoord
            from astropy.table import Table
            url, export, out = sys.argv[1] + "/scs", Table.read(sys.argv[2]), sys.argv[3]
            service, places = pyvo.dal.SCSService(url), SkyCoord(export["ra"], export["dec"], unit="deg")
            for ra, dec, radius in (0, 0, 0.3), (40, 89.95, 0.25):
                wanted = export[places.separation(SkyCoord(ra, dec, unit="deg")).deg <= radius]
                assert 20 < len(wanted) < 150 and wanted["ra"].ptp() > 300
                subprocess.run(["stilts", "cone", f"serviceurl={url}", f"lon={ra}", f"lat={dec}", f"radius={radius}", f"out={out}"], check=True)
                answer = service.search((ra, dec), radius)
                assert {(int(row.id), row.pos.dec.deg) for row in answer} == set(zip(wanted["source_id"], wanted["dec"]))
                wanted.sort("source_id")
                for found in Table.read(out), answer.to_table():
                    assert found.colnames == wanted.colnames
                    found = found[numpy.argsort([int(id) for id in found["source_id"]])]
                    for name in wanted.colnames[1:]:
                        a, b = (numpy.ma.masked_invalid(c).tolist() if c.dtype.kind == "f" else c.tolist()
                                for c in (found[name], wanted[name].astype(found[name].dtype)))
                        assert a == b, name
            empty = service.search((0, 90), 0, verbosity=1)
            assert len(empty) == 0 and empty.fieldnames == ("source_id", "ra", "dec")
            try:
                pyvo.dal.SCSQuery(url, RA=0, DEC=0, SR=-1).execute()
                assert False
            except pyvo.dal.DALQueryError as refusal:
                assert "SR must be" in str(refusal)
            """,
            sky.Url, sky["after/sources.csv"], sky["cone.csv"]);
    }

    private void AssertRows(string[] export, int idColumn, HashSet<string> ids, params string[] question)
    {
        string[] lines = ChangeFold.Lines(Do(["query", sky.Work, .. question]).Output);
        Assert.Equal(export[0], lines[0]);
        Assert.Equal(export[1..].Where(line => ids.Contains(line.Split(',')[idColumn])).Order(), lines[1..].Order());
    }
}
