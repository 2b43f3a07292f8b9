namespace Gaia.Xm.Cli.Tests.Reports;

/// <summary>Opens reports in headless Chromium, at the widths of a desktop and a phone.</summary>
[Collection(ReportedRuns.Name)]
public sealed class BrowserTests(MixedRun run, Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const string Hostile = "<img src=x onerror=alert(1)>&amp;'";

    /// <summary>Whatever would make the page scroll sideways, or a plot's text too small or cut off.</summary>
    private const string LayoutFaults = """
        () => [
          ...(document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : []),
          ...[...document.querySelectorAll('figure > svg')].flatMap(svg => {
            const frame = svg.getBoundingClientRect(), name = svg.querySelector('title').textContent;
            const outside = [...svg.querySelectorAll(':scope > text')].filter(text => {
              const box = text.getBoundingClientRect();
              return box.left < frame.left - 2 || box.right > frame.right + 2 || box.top < frame.top - 2
              || box.bottom > frame.bottom + 2;
            });
            return [...(frame.width < 300 ? [`${name} is shrunk`] : []), ...outside.map(text => `${name} cuts off ${text.textContent}`)];
          }),
        ]
        """;

    private readonly Scratch scratch = new();

    [FactNeeding("chromium")]
    public async Task A_full_report_has_every_section()
    {
        Xm.Do("export", run["work"], "--out", scratch["out"], "--previous", run["out"]);
        string text = await Read();
        Assert.All(
            ["Rejections", "On the sky", "Groups", "Source evolution", "Close pairs", "High proper motion",
                "Transit evolution", "The fastest mover",
                "A merge", "A split", "A variable", "The most crowded group", "What was learnt", "Doubt",
                "What became of the earlier sources"],
            heading => Assert.Contains(heading, text));
    }

    [FactNeeding("chromium")]
    public async Task A_shifted_sky_shows_its_errors_and_offsets_and_its_score_has_a_page()
    {
        Xm.Do("simulate", "--sky", "shifted", "--detections", "4000", "--out", scratch["sky"]);
        Xm.Do("run", scratch["sky/detections.csv"], "--out", scratch["out"], "--set", "likelihood.stray_share=0.04");
        Assert.Matches(
            "(?s)By magnitude error, band g.*Offsets over time.*you set.*stray_share\t0.04.*learnt from.*position_errors",
            await Read());

        File.Move(scratch["sky/truth.csv"], scratch[$"sky/{Hostile}.csv"]);
        Xm.Do("score", scratch["out"], "--truth", scratch[$"sky/{Hostile}.csv"], "--report", scratch["score.html"]);
        var (faults, text) = await Visit(scratch["score.html"]);
        Assert.Empty(faults);
        Assert.All(["Pull width", "Right, against claimed", Hostile], words => Assert.Contains(words, text));
    }

    [FactNeeding("chromium")]
    public async Task An_empty_run_says_so()
    {
        Xm.Do("run", scratch.Write("none.csv", "transit_id,time,ra,dec,mag\n"), "--out", scratch["out"]);
        Assert.Contains("There were no detections", await Read());
    }

    [FactNeeding("chromium")]
    public async Task A_run_with_no_catalogue_has_only_new_sources()
    {
        Xm.Do("run", run.Detections, "--out", scratch["out"]);
        string text = await Read();
        Assert.Contains("With no catalogue, every source is new.", text);
        Assert.DoesNotContain("What became of the catalogue", text);
    }

    [FactNeeding("chromium", "data")]
    public async Task A_ztf_run_shows_its_bands_and_is_not_held_to_Gaias_figures()
    {
        Xm.Do("run", Repository.RealData("surveys/ztf-star-1.csv"), "--out", scratch["out"]);
        string text = await Read();
        Assert.Matches("(?s)720 detections gave 1 source\\..*do not compare.*The field round.*band zg", text);
        Assert.DoesNotContain("EDR3:", text);
    }

    [FactNeeding("chromium")]
    public async Task File_and_column_names_stay_text()
    {
        string detections = scratch.Write("detections.csv", $"time,ra,dec,{Hostile}\n100,10,20,18\n");
        Xm.Do(
            "run",
            detections,
            "--catalogue",
            scratch.Write($"{Hostile}.csv", "source_id,ra,dec\n5,10,20\n"),
            "--column",
            $"mag={Hostile}",
            "--out",
            scratch["out"]);
        string text = await Read();
        Assert.Contains($"{Hostile}.csv", text);
        Assert.Contains($"Column mag\t{Hostile}", text);
    }

    [FactNeeding("chromium")]
    public async Task A_page_that_asks_for_anything_is_caught()
    {
        var (faults, _) = await Visit(scratch.Write("page.html", "<img src=missing.png>"));
        Assert.Contains(faults, fault => fault.StartsWith("request", StringComparison.Ordinal));
        Assert.Contains(faults, fault => fault.StartsWith("console", StringComparison.Ordinal));
    }

    [Fact]
    public void A_cycles_name_stays_text_and_the_report_is_the_same_for_any_threads()
    {
        const string Name = "<b>&lt;";
        Xm.Do("init", scratch["work"]);
        Xm.Do("ingest", scratch["work"], run.Detections);
        Xm.Do("replay", scratch["work"], "--cycle", Name);
        Xm.Do("work", scratch["work"], "--until-idle");
        Assert.Contains("<td>&lt;b&gt;&amp;lt;</td>", Report(1));
        Assert.Equal(Report(1), Report(3));

        string Report(int threads)
        {
            Xm.Do("export", scratch["work"], "--out", scratch["out"], "--threads", $"{threads}");
            return File.ReadAllText(scratch["out/report.html"]);
        }
    }

    public void Dispose() => scratch.Dispose();

    private async Task<(List<string> Faults, string Text)> Visit(string path)
    {
        var page = await chromium.NewPage();
        string url = new Uri(path).AbsoluteUri;
        var faults = new List<string>();
        page.Console += (_, message) => faults.Add($"console: {message.Text}");
        page.PageError += (_, error) => faults.Add($"error: {error}");
        page.Request += (_, request) => faults.AddRange(request.Url == url ? [] : [$"request: {request.Url}"]);
        await page.GotoAsync(url);
        foreach (int width in new[] { 360, 1280 })
        {
            await page.SetViewportSizeAsync(width, 800);
            faults.AddRange((await page.EvaluateAsync<string[]>(LayoutFaults)).Select(fault => $"at {width}: {fault}"));
        }

        return (faults, await page.InnerTextAsync("body"));
    }

    /// <summary>The words of a report, which must open without a fault.</summary>
    private async Task<string> Read()
    {
        var (faults, text) = await Visit(scratch["out/report.html"]);
        Assert.True(faults.Count == 0, string.Join('\n', faults));
        Assert.DoesNotMatch("NaN|Infinity|∞", File.ReadAllText(scratch["out/report.html"]));
        return text;
    }
}
