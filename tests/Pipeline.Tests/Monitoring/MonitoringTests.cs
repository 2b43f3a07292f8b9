using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

public class MonitoringTests
{
    private const string AwkwardName = "a \"b\"\\\n{c} é";

    private static readonly Dictionary<string, long> Lag = new() { ["detections"] = 3 };

    [Theory]
    [InlineData("127.0.0.1", "localhost")]
    [InlineData("localhost", "127.0.0.1")]
    public async Task A_worker_is_ready_between_its_first_poll_and_an_outage_under_any_name(string bound, string asked)
    {
        var metrics = new WorkerMetrics();
        using var server = new WebServer("--metrics", $"{bound}:0", Assert.Fail, new MonitoringPages(metrics));
        int port = ((IPEndPoint)server.Address).Port;
        using var silent = new TcpClient("127.0.0.1", port);
        using var client =
            new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new($"http://{asked}:{port}") };

        Assert.Equal((200, 503, 404), (await Get("/healthz"), await Get("/readyz"), await Get("/other")));
        metrics.Polled(Status("first"));
        Assert.Equal(200, await Get("/readyz"));
        metrics.Interrupted();
        Assert.Equal((200, 503), (await Get("/healthz"), await Get("/readyz")));
        Assert.Contains("\ngaia_xm_detections_ingested_total 5000\n", await client.GetStringAsync("/metrics?x=1"));

        async Task<int> Get(string path) => (int)(await client.GetAsync(path)).StatusCode;
    }

    [Fact]
    public void A_taken_port_and_a_malformed_address_are_clear_errors()
    {
        using var first = Serve("127.0.0.1:0");
        Assert.Contains($"{first.Address}", Assert.Throws<EngineException>(() => Serve($"{first.Address}")).Message);
        Assert.All(
            ["9464", ":9464", "127.0.0.1:99999", "127.0.0.1:"], address =>
                Assert.Throws<InputException>(() => Serve(address)));
    }

    [Fact]
    public void The_histogram_of_group_sizes_has_the_true_buckets_and_sum()
    {
        // Groups of 1, 3, 4, 70 and 9000 detections.
        var tally = new Tally { GroupsClosed = 5, GroupedDetections = 9078 };
        (tally.GroupSizes[0], tally.GroupSizes[1], tally.GroupSizes[4], tally.GroupSizes[7]) = (1, 2, 1, 1);
        var metrics = new WorkerMetrics();
        metrics.ShareFinished(new("first", "cells", 0, 1, TimeSpan.Zero, TimeSpan.Zero, tally));
        var values = Regex.Matches(Text(metrics), @"^gaia_xm_group_size_detections\S+ (\d+)$", RegexOptions.Multiline);
        Assert.Equal("9078 5 1 3 3 3 4 4 4 5", string.Join(' ', values.Select(value => value.Groups[1].Value)));
    }

    [Fact]
    public void Each_segment_counts_once_from_its_arrival_and_a_replay_counts_only_those_that_come_later()
    {
        var (metrics, now) = (new WorkerMetrics(), DateTimeOffset.UtcNow);
        SegmentStatus[] segments = [Aged(9000), Aged(1000), Aged(100)];

        Poll(sealedSegments: 2, 1);
        Poll(sealedSegments: 2, 2, 0);
        Poll(sealedSegments: 3, 3, 3);
        Poll(sealedSegments: 3, 3, 3);

        var buckets = Regex.Matches(Text(metrics), @"change_seconds_bucket\{cycle=""(c.)"",le=""(60|300|1800|.Inf)""\} (\d+)")
            .GroupBy(match => match.Groups[1].Value, match => match.Groups[3].Value);
        Assert.Equal(["c0 0 1 2 2", "c1 0 1 1 1"], buckets.Select(cycle => $"{cycle.Key} {string.Join(' ', cycle)}").Order());

        SegmentStatus Aged(int seconds) => new(0, "", 1, 1, now) { ArrivedAt = now.AddSeconds(-seconds) };

        void Poll(int sealedSegments, params int[] solved) => metrics.Polled(Status() with
        {
            Segments = segments[..sealedSegments],
            Cycles = [.. solved.Select(
                (last, i) => Status($"c{i}").Cycles[0] with { SolvedThrough = last, SolvedAt = last > 0 ? now : null })],
        });
    }

    [Fact]
    public void An_unsolved_group_is_named_once_in_the_log_and_in_the_metrics_while_it_lasts()
    {
        var (output, metrics, mended) = (new StringWriter(), new WorkerMetrics(), Status("first"));
        var monitor = new WorkMonitor(new WorkLog(output, quiet: true), metrics);
        foreach (int size in new[] { 1500, 1600 })
        {
            monitor.Polled(
                mended with { Cycles = [mended.Cycles[0] with { Unsolved = [new(10.5, -3.25, size, Limit.Crowding)] }] });
            Assert.Contains($"ra=\"10.50000\",dec=\"-3.25000\",setting=\"clustering.max_crowding\"}} {size}\n", Text(metrics));
        }

        var line = JsonElement.Parse(output.ToString());
        Assert.Equal(
            ("clustering.max_crowding", 10.5), (line.GetProperty("setting").GetString(), line.GetProperty("ra").GetDouble()));
        monitor.Polled(mended);
        Assert.DoesNotContain("max_crowding", Text(metrics));
    }

    [Fact]
    public void A_dropped_cycle_leaves_no_series()
    {
        var metrics = new WorkerMetrics();
        metrics.Polled(Status("old", "new"));
        Assert.Contains("cycle=\"old\"", Text(metrics));
        metrics.Polled(Status("new"));
        Assert.DoesNotContain("cycle=\"old\"", Text(metrics));
    }

    [Fact]
    public void Every_metric_that_the_rules_the_dashboard_and_the_manual_name_is_served()
    {
        var metrics = new WorkerMetrics();
        metrics.Polled(Status("first"));
        var served = Names(Text(metrics));
        var ops = Directory.GetFiles(Repository.PathOf("ops"), "*", SearchOption.AllDirectories);
        var named = Names(string.Join('\n', ops.Select(File.ReadAllText)));
        Assert.True(named.Count > 10);
        Assert.Subset(served, named);
        Assert.Equal(
            served.Where(name => !Regex.IsMatch(name, "_(bucket|sum|count)$"))
                .Order(), Names(File.ReadAllText(Repository.PathOf("docs/monitoring.md"))).Order());

        static HashSet<string> Names(string text) => [.. Regex.Matches(text, @"\bgaia_xm_\w+").Select(match => match.Value)];
    }

    [Fact]
    public void The_compose_file_publishes_ports_on_this_host_only()
    {
        string compose = File.ReadAllText(Repository.PathOf("docker-compose.kafka.yml"));
        var ports = Regex.Matches(compose, @"ports:\n(?: +- (\S+)\n)+").SelectMany(list => list.Groups[1].Captures);
        Assert.Equal(["127.0.0.1:9092:9092", "127.0.0.1:9090:9090", "127.0.0.1:3000:3000"], ports.Select(port => port.Value));
    }

    [FactNeeding("promtool")]
    public void Promtool_accepts_the_metrics_the_rules_and_the_dashboards_queries()
    {
        using var scratch = new Scratch();
        var metrics = new WorkerMetrics();
        metrics.Polled(Status(AwkwardName));
        using var dashboard = JsonDocument.Parse(File.ReadAllText(Repository.PathOf("ops/grafana/dashboards/gaia-xm.json")));
        var rules = dashboard.RootElement.GetProperty("panels").EnumerateArray()
            .Select((panel, i) => new
            {
                record = $"panel:number{i}",
                expr = panel.GetProperty("targets")[0].GetProperty("expr").GetString(),
            });
        string queries = scratch.Write(
            "queries.yml", JsonSerializer.Serialize(new { groups = new[] { new { name = "dashboard", rules } } }));
        Outcome[] outcomes =
        [
            Shell.Run("sh", "-c", "promtool check metrics < \"$0\"", scratch.Write("metrics.txt", Text(metrics))),
            Shell.Run("promtool", "check", "config", Repository.PathOf("ops/prometheus/prometheus.yml")),
            Shell.Run("promtool", "check", "rules", Repository.PathOf("ops/prometheus/alerts.yml"), queries),
            Shell.Run("promtool", "test", "rules", Repository.PathOf("ops/prometheus/alerts.test.yml")),
        ];
        Assert.All(outcomes, outcome => Assert.True(outcome.ExitCode == 0, outcome.Output + outcome.Errors));
    }

    [Fact]
    public void Each_log_line_is_one_JSON_object_whatever_a_file_is_called()
    {
        var output = new StringWriter();
        var monitor = new WorkMonitor(new WorkLog(output), metrics: null);
        monitor.FileSetAside(AwkwardName, "line 3: no ra");
        monitor.ShareFinished(new("first", "cells", 2, 1, TimeSpan.FromSeconds(1.5), TimeSpan.Zero, default));
        var lines = output.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))
            .ToArray();
        Assert.Equal(["file_set_aside", "share_finished"], lines.Select(line => line.GetProperty("event").GetString()));
        Assert.Equal(AwkwardName, lines[0].GetProperty("file").GetString());
        Assert.Equal(1.5, lines[1].GetProperty("work_seconds").GetDouble());
    }

    private static WebServer Serve(string address) => new("--metrics", address, Assert.Fail);

    private static string Text(WorkerMetrics metrics)
    {
        using var text = new MemoryStream();
        metrics.Registry.CollectAndExportAsTextAsync(text).GetAwaiter().GetResult();
        return Encoding.UTF8.GetString(text.ToArray());
    }

    private static WorkspaceStatus Status(params string[] cycles) => new(
        "gaia",
        5000,
        [],
        [.. cycles.Select(name => new CycleStatus(name, null, 1, null, 0, 1, null, null, Lag, default))]);
}
