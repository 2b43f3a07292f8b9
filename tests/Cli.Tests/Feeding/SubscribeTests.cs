using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Gaia.Xm.Cli.Tests.Service;
using Gaia.Xm.Streams;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests.Feeding;

public sealed class SubscribeTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly MockCluster cluster = new();
    private readonly IProducer<Null, byte[]> producer;

    public SubscribeTests() => producer = new ProducerBuilder<Null, byte[]>(
        new ProducerConfig { BootstrapServers = cluster.Address, LingerMs = 0, ReconnectBackoffMaxMs = 100 })
        .SetLogHandler((_, _) => { }).Build();

    private string Work => scratch["work"];

    private string[] Subscribing => ["work", Work, "--subscribe", "alerts", "--subscribe-broker", cluster.Address];

    public void Dispose()
    {
        producer.Dispose();
        cluster.Dispose();
        scratch.Dispose();
    }

    [FactNeeding("data", "python:avro")]
    public void Real_alerts_and_JSON_on_a_topic_give_what_their_files_give()
    {
        string ztf = Repository.RealData("surveys/ztf-alert.avro"), rubin = Repository.RealData("surveys/rubin-alert.avro");
        Send(0, File.ReadAllBytes(ztf));
        Send(1, InWireFormat(rubin));
        Send(1, "<html>"u8.ToArray());
        Send(2,
            """{"transit_id": "9007199254740993", "mjd": 60000.5, "ra": 1.25, "dec": -2, "mag": NaN, "band": "r"}"""u8.ToArray());
        Send(2, """{"note": "x", "transit_id": "night-7/a", "mjd": 60001, "ra": 3, "dec": 4, "band": "g"}"""u8.ToArray());
        Send(2, """{"transit_id": "night-7/a", "mjd": 60001, "ra": 3, "dec": 4, "band": "g", "note": "y"}"""u8.ToArray());
        Send(3, File.ReadAllBytes(ztf));
        Do("init", Work);

        string log = Do([.. Subscribing, "--schemas", scratch["schemas"], "--carry", "objectId,note", "--until-idle"]).Errors;
        Do([.. Subscribing, "--until-idle"]);

        string csv = scratch.Write(
            "two.csv", "transit_id,mjd,ra,dec,band,note\n9007199254740993,60000.5,1.25,-2,r,\nnight-7/a,60001,3,4,g,y\n");
        Do("run", ztf, rubin, csv, "--carry", "objectId,note", "--out", scratch["files"], "--no-report");
        Do("export", Work, "--out", scratch["topic"], "--no-report");
        Assert.Equal(Files(scratch["files"]), Files(scratch["topic"]));
        Assert.Equal(
            41, Rows(scratch["topic/matches.csv"]).Count(row => row["objectId"].StartsWith("ZTF", StringComparison.Ordinal)));
        Assert.Contains("message_set_aside", log);
        var aside = JsonElement.Parse(Do("status", Work, "--set-aside").Output);
        Assert.Equal((1, 1), (aside.GetProperty("partition").GetInt32(), aside.GetProperty("offset").GetInt32()));
        Assert.Equal("<html>"u8, aside.GetProperty("value_base64").GetBytesFromBase64());
    }

    [FactNeeding("data", "python:avro", "sh")]
    public void A_registry_that_is_down_is_waited_for_and_a_schema_that_it_lacks_is_not()
    {
        byte[] alert = InWireFormat(Repository.RealData("surveys/rubin-alert.avro"));
        Send(0, alert);
        Send(0, [0, 0, 0, 0, 7, .. alert[5..]]);
        Do("init", Work, "--kafka", cluster.Address, "--name", "sky");
        using var registry = new TcpListener(IPAddress.Loopback, 0);
        registry.Start();
        using var worker =
            Running.GaiaXm("work", Work, "--subscribe", "alerts", "--schemas", $"http://me:hush@{registry.LocalEndpoint}");

        Assert.Contains(
            $"Basic {Convert.ToBase64String("me:hush"u8)}", Answer(registry, 503, new { error_code = 50001, message = "down" }));
        worker.AwaitLine("subscription_unreachable");
        Assert.Contains(
            "/schemas/ids/1100", Answer(registry, 200, new { schema = File.ReadAllText(scratch["schemas/1100.avsc"]) }));
        Answer(registry, 404, new { error_code = 40403, message = "Schema not found" });
        worker.AwaitLine("schema 7");
        worker.AwaitLine("segment_finished");
        worker.Terminate();

        Assert.Equal((3, 1), (Status().GetProperty("detections").GetInt32(), Feed("set_aside")));
        Assert.DoesNotContain("hush", worker.Log);
    }

    [Fact]
    public void Offsets_that_expired_are_reported_and_a_new_subscription_starts_at_the_oldest()
    {
        Flood(0, 0);
        Do("init", Work);
        Assert.DoesNotContain("messages_lost", Do([.. Subscribing, "--until-idle"]).Errors);
        int kept = Status().GetProperty("detections").GetInt32();
        Assert.InRange(kept, 1, 7);

        Flood(0, 100);
        Assert.Contains("messages_lost", Do([.. Subscribing, "--until-idle"]).Errors);
        Assert.Equal((2 * kept, 8 - kept), (Status().GetProperty("detections").GetInt32(), Feed("lost")));

        // The mock cluster keeps the last 5 MiB of a partition.
        void Flood(int partition, int firstId)
        {
            for (int id = firstId; id < firstId + 8; id++)
            {
                Send(partition, Encoding.UTF8.GetBytes(Row(id, 20).PadRight(900_000)));
            }
        }
    }

    [Fact]
    public void A_backlog_is_taken_in_the_order_of_its_times_and_can_be_read_again()
    {
        Send(3, Encoding.UTF8.GetBytes(Row(1, 20)), unixMs: 1000);
        Send(0, Encoding.UTF8.GetBytes(Row(1, 21)), unixMs: 2000);
        Send(2, Encoding.UTF8.GetBytes(Row(1, 22)), unixMs: 3000);
        Send(1, Encoding.UTF8.GetBytes(Row(1, 23)), unixMs: 1500);
        Do("init", Work);
        Do([.. Subscribing, "--until-idle"]);
        Assert.Equal(22, Dec());

        Do("ingest", Work, scratch.Write("later.csv", "transit_id,mjd,ra,dec\n1,60000.5,10,30\n"));
        Do([.. Subscribing, "--until-idle"]);
        Assert.Equal(30, Dec());
        Do([.. Subscribing, "--until-idle", "--subscribe-again"]);
        Assert.Equal(22, Dec());

        double Dec()
        {
            Do("export", Work, "--out", scratch["out"], "--no-report", "--with-detections");
            return Assert.Single(Rows(scratch["out/matches.csv"]).Concat(Rows(scratch["out/rejected.csv"]))).Number("dec");
        }
    }

    [Theory]
    [InlineData("home:1", "1234")]
    [InlineData("away:1", "20000")]
    [InlineData("home:1", "5678", "5678")]
    public void The_workspaces_client_settings_serve_only_its_own_broker(string broker, string expected, string own = null)
    {
        var environment = new Dictionary<string, string>
        {
            ["GAIA_XM_KAFKA_MESSAGE_TIMEOUT_MS"] = "1234",
            ["GAIA_XM_SUBSCRIBE_MESSAGE_TIMEOUT_MS"] = own,
        };
        var clients = new FeedOptions("alerts", broker, null, new("home:1", "sky", 4, null, "")).Clients(environment);
        Assert.Equal(expected, $"{clients.Patience.TotalMilliseconds}");
    }

    private static string Row(int id, double dec) => $$"""{"transit_id": {{id}}, "mjd": 60000.5, "ra": 10, "dec": {{dec}}}""";

    /// <summary>Answers one request, and gives its header.</summary>
    private static string Answer(TcpListener server, int status, object body)
    {
        Assert.True(server.Server.Poll(TimeSpan.FromMinutes(1), SelectMode.SelectRead), "The registry was not asked.");
        using var client = server.AcceptTcpClient();
        using var reader = new StreamReader(client.GetStream());
        string request =
            string.Join('\n', Enumerable.Repeat(reader, 100).Select(lines => lines.ReadLine()).TakeWhile(line => line != ""));
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(body);
        client.GetStream()
            .Write(
                [.. Encoding.ASCII.GetBytes(
                    $"HTTP/1.1 {status} X\r\nContent-Length: {json.Length}\r\nConnection: close\r\n\r\n"), .. json]);
        return request;
    }

    private JsonElement Status() => JsonElement.Parse(Do("status", Work, "--json").Output);

    private int Feed(string count) => Status().GetProperty("subscriptions")[0].GetProperty(count).GetInt32();

    private void Send(int partition, byte[] value, long unixMs = 0) => producer.ProduceAsync(
        new TopicPartition("alerts", partition),
        new() { Value = value, Timestamp = unixMs > 0 ? new(unixMs, TimestampType.CreateTime) : default })
            .GetAwaiter().GetResult();

    /// <summary>Also writes the alert's schema, as schemas/1100.avsc.</summary>
    private byte[] InWireFormat(string container)
    {
        Shell.Python(
            """
            import sys, struct, avro.datafile, avro.io, avro.schema
            alerts = avro.datafile.DataFileReader(open(sys.argv[1], 'rb'), avro.io.DatumReader())
            open(sys.argv[2], 'wb').write(alerts.meta['avro.schema'])
            with open(sys.argv[3], 'wb') as out:
                out.write(struct.pack('>bI', 0, 1100))
                avro.io.DatumWriter(avro.schema.parse(alerts.meta['avro.schema'].decode())).write(next(alerts), avro.io.BinaryEncoder(out))
            """,
            container, scratch.Write("schemas/1100.avsc", ""), scratch["message"]);
        return File.ReadAllBytes(scratch["message"]);
    }
}
