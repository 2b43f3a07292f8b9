using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using static Gaia.Xm.Cli.Tests.Service.Mission;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests.Service;

public sealed class EmbeddedServiceTests : IClassFixture<Mission>, IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Mission mission;
    private readonly string work;

    public EmbeddedServiceTests(Mission mission)
    {
        (this.mission, work) = (mission, scratch["work"]);
        Do("init", work, "--catalogue", mission.Catalogue);
    }

    public void Dispose() => scratch.Dispose();

    [FactNeeding("sh")]
    public void Ingest_and_work_killed_at_random_moments_give_the_same_bytes()
    {
        var random = new Random(9);
        var clock = Stopwatch.StartNew();
        using (var whole = Running.GaiaXm("ingest", work, mission.Segments[0]))
        {
            Assert.Equal(0, whole.Exit());
        }

        var ingestTime = clock.Elapsed;
        foreach (string segment in mission.Segments[1..])
        {
            using (var ingest = Running.GaiaXm("ingest", work, segment))
            {
                Thread.Sleep(ingestTime * (0.5 + (0.5 * random.NextDouble())));
                Assert.True(ingest.Kill() is Running.Killed or 0, ingest.Log);
            }

            Do("ingest", work, segment);
            using var worker = Running.GaiaXm("work", work);
            worker.AwaitLine("share_", times: random.Next(1, 5));
            Thread.Sleep(random.Next(30));
            Assert.Equal(Running.Killed, worker.Kill());
        }

        Do("work", work, "--until-idle");
        Assert.Equal(mission.Segments.Length, Status(work).GetProperty("segments").GetArrayLength());
        mission.AssertExportsTheSameBytes(work);
    }

    [FactNeeding("sh")]
    public void A_full_disk_stops_ingest_and_work_with_a_message_and_a_restart_loses_nothing()
    {
        foreach (string[] command in new string[][] { ["ingest", work, mission.Detections], ["work", work, "--until-idle"] })
        {
            using (var starved = WithLittleRoom(command))
            {
                Assert.True(starved.Exit() == 1, starved.Log);
                Assert.Contains("free some space", starved.Log);
            }

            Do(command);
        }

        mission.AssertExportsTheSameBytes(work);
    }

    [FactNeeding("sh")]
    public void A_watching_worker_takes_files_sets_a_bad_one_aside_keeps_out_other_writers_and_stops_on_SIGTERM()
    {
        string inbox = Directory.CreateDirectory(scratch["inbox"]).FullName;
        using var worker = Running.GaiaXm("work", work, "--watch", inbox);
        worker.AwaitLine("ready");
        using (var second = Running.GaiaXm("ingest", work, mission.Segments[0]))
        {
            Assert.Equal(1, second.Exit());
            Assert.Contains("one writer at a time", second.Log);
        }

        using (var slow = File.Create(Path.Combine(inbox, "a-slow.csv")))
        {
            byte[] bytes = File.ReadAllBytes(mission.Segments[0]);
            int cut = Array.IndexOf(bytes, (byte)'\n', bytes.Length / 2) + 1;
            slow.Write(bytes.AsSpan(..cut));
            slow.Flush();
            scratch.Write("inbox/b-bad.csv", "transit_id,time\n1,2000\n");
            Array.ForEach(mission.Segments[1..], segment => File.Copy(segment, Path.Combine(inbox, Path.GetFileName(segment))));
            worker.AwaitLine("file_ingested", times: mission.Segments.Length - 1);
            slow.Write(bytes.AsSpan(cut..));
        }

        worker.AwaitLine("file_ingested", times: mission.Segments.Length);
        worker.Await(() => IsIdle(work));
        mission.AssertExportsTheSameBytes(work);
        Assert.Contains("b-bad.csv", File.ReadAllText(Path.Combine(inbox, "failed", "b-bad.csv.reason.txt")));
        worker.Terminate();
        Assert.All(worker.Log.Split('\n'), line => Assert.NotEmpty(JsonElement.Parse(line).GetProperty("event").GetString()));
    }

    [FactNeeding("sh")]
    public void A_worker_stopped_in_the_middle_of_a_round_exits_0_and_the_next_goes_on_from_its_checkpoint()
    {
        Do("ingest", work, mission.Detections);
        using var first = Running.GaiaXm("work", work);
        first.AwaitLine("share_finished");
        first.Terminate();
        using var next = Running.GaiaXm("work", work, "--until-idle");
        Assert.Equal((0, 0), (next.Exit(), next.Count("\"stage\":\"time\"")));
        mission.AssertExportsTheSameBytes(work);
    }

    [FactNeeding("prometheus", "promtool")]
    public void Prometheus_scrapes_a_worker_with_our_configuration_and_its_rules_count_every_detection()
    {
        Do("ingest", work, mission.Detections);
        using var worker = Running.GaiaXm("work", work, "--metrics", "127.0.0.1:0");
        string target = worker.MetricsAddress(), server = FreeAddress();
        File.Copy(Repository.PathOf("ops/prometheus/alerts.yml"), scratch["alerts.yml"]);
        string configuration =
            scratch.Write("prometheus.yml", File.ReadAllText(Repository.PathOf("ops/prometheus/prometheus.yml"))
            .Replace("worker-1:9464, worker-2:9464", $"'{target}'").Replace("15s", "1s"));
        using var prometheus = new Running(
            "prometheus",
            [$"--config.file={configuration}", $"--storage.tsdb.path={scratch["tsdb"]}", $"--web.listen-address={server}"]);

        prometheus.Await(() => Query("cycle:solved_detections:max") == $"{mission.RowCount}");
        Assert.Equal($"{mission.RowCount}", Query("gaia_xm_detections_ingested_total"));
        Assert.Equal("0", Query("sum(gaia_xm_topic_lag_records)"));
        Do("export", work, "--out", scratch["out"], "--no-report");
        Assert.Equal($"{Rows(scratch["out/sources.csv"]).Count}", Query("sum(gaia_xm_sources)"));
        Assert.Equal($"{Rows(scratch["out/rejected.csv"]).Count}", Query("sum(gaia_xm_rejected_detections)"));

        string metrics = scratch.Write("metrics.txt", Get($"http://{target}/metrics").Body);
        Assert.Equal(new Outcome(0, "", ""), Shell.Run("sh", "-c", "promtool check metrics < \"$0\"", metrics));

        string Query(string query) => Get($"http://{server}/api/v1/query?query={Uri.EscapeDataString(query)}") is (200, var body)
            ? JsonElement.Parse(body).GetProperty("data").GetProperty("result").EnumerateArray()
                .Select(series => series.GetProperty("value")[1].GetString()).SingleOrDefault()
            : null;
    }

    private static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return $"{listener.LocalEndpoint}";
    }

    /// <summary>On a private tmpfs with 64 kB to spare; or, where none may be mounted, with no file allowed over 64 kB.</summary>
    private Running WithLittleRoom(string[] command)
    {
        const string Mounted = """
            cp -r "$0" "$0.copy" && size=$(($(du -sk "$0" | cut -f1) + 64))k || exit 99
            mount -t tmpfs -o size=$size tmpfs "$0" && cp -r "$0.copy/." "$0" || exit 99
            "$@"; status=$?
            rm -r "$0.copy" && cp -r "$0" "$0.copy" && umount "$0" && rm -r "$0" && mv "$0.copy" "$0" && exit $status
            """;
        return Shell.Run("sh", "-c", "unshare -rm mount -t tmpfs tmpfs \"$0\"", work).ExitCode == 0
            ? new("unshare", ["-rm", "sh", "-c", Mounted, work, Running.GaiaXmPath, .. command])
            : new(
                "sh", ["-c", "ulimit -f 128; exec \"$@\"", "sh", Running.GaiaXmPath, .. command],
                ("DOTNET_EnableWriteXorExecute", "0"));
    }
}
