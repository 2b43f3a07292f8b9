using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;
using Gaia.Xm.Streams;

namespace Gaia.Xm.TestSupport;

/// <summary>
/// librdkafka's mock cluster: one broker that speaks Kafka's protocol on 127.0.0.1, to this and other processes.
/// </summary>
internal sealed class MockCluster : IDisposable
{
    private const string Library = "librdkafka";

    private readonly IntPtr client;
    private readonly IntPtr cluster;

    static MockCluster() => NativeLibrary.SetDllImportResolver(typeof(MockCluster).Assembly, (name, assembly, path) =>
        name == Library && NativeLibrary.TryLoad("centos8-librdkafka", assembly, path, out var library) ? library : 0);

    /// <param name="bare">As librdkafka makes it: it names no controller, so each administrative request has to time out.</param>
    public MockCluster(bool bare = false)
    {
        var (settings, error) = (rd_kafka_conf_new(), new byte[512]);
        Assert.Equal(0, rd_kafka_conf_set(settings, "log_level\0"u8.ToArray(), "0\0"u8.ToArray(), error, error.Length));
        client = rd_kafka_new(0, settings, error, error.Length);
        cluster = rd_kafka_mock_cluster_new(client, 1);
        rd_kafka_mock_group_initial_rebalance_delay_ms(cluster, 0);
        if (!bare)
        {
            rd_kafka_mock_set_controller_id(cluster, 1);
        }

        Address = Marshal.PtrToStringUTF8(rd_kafka_mock_cluster_bootstraps(cluster));
    }

    public string Address { get; }

    /// <summary>The cluster makes a topic, with four partitions, when it is asked about it.</summary>
    public void CreateTopics(string workspace, int format = 2)
    {
        using var admin =
            new AdminClientBuilder(new AdminClientConfig { BootstrapServers = Address, AllowAutoCreateTopics = true }).Build();
        Assert.All<string>(
            format == 1
                ? ["detections", "sources", "candidates", "link-counts", "deferred", "solutions", "control"]
                : [.. Topics.All.Select(Topics.Name), Topics.Control, Topics.Changes, "workers"],
            topic =>
                Assert.Equal(4, admin.GetMetadata($"{workspace}.{topic}", TimeSpan.FromMinutes(1)).Topics[0].Partitions.Count));
    }

    /// <summary>What the broker answers when it is asked about a topic; 0 for the truth.</summary>
    public void SetError(string topic, int code) =>
        rd_kafka_mock_topic_set_error(cluster, Encoding.UTF8.GetBytes($"{topic}\0"), code);

    /// <summary>Under group.protocol=consumer, where the broker decides.</summary>
    public void HeartbeatEvery(int milliseconds) => rd_kafka_mock_set_group_consumer_heartbeat_interval_ms(cluster, milliseconds);

    public void Stop() => Assert.Equal(0, rd_kafka_mock_broker_set_down(cluster, 1));

    public void Start() => Assert.Equal(0, rd_kafka_mock_broker_set_up(cluster, 1));

    /// <summary>The cluster takes a second to end, which no test need wait for.</summary>
    public void Dispose() => new Thread(() =>
    {
        rd_kafka_mock_cluster_destroy(cluster);
        rd_kafka_destroy(client);
    })
    { IsBackground = true }.Start();

    [DllImport(Library)]
    private static extern IntPtr rd_kafka_conf_new();

    [DllImport(Library)]
    private static extern int rd_kafka_conf_set(IntPtr settings, byte[] name, byte[] value, byte[] error, nint errorSize);

    [DllImport(Library)]
    private static extern IntPtr rd_kafka_new(int type, IntPtr settings, byte[] error, nint errorSize);

    [DllImport(Library)]
    private static extern void rd_kafka_destroy(IntPtr client);

    [DllImport(Library)]
    private static extern IntPtr rd_kafka_mock_cluster_new(IntPtr client, int brokers);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_cluster_destroy(IntPtr cluster);

    [DllImport(Library)]
    private static extern IntPtr rd_kafka_mock_cluster_bootstraps(IntPtr cluster);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_group_initial_rebalance_delay_ms(IntPtr cluster, int delayMs);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_set_controller_id(IntPtr cluster, int broker);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_topic_set_error(IntPtr cluster, byte[] name, int code);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_set_group_consumer_heartbeat_interval_ms(IntPtr cluster, int milliseconds);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_broker_set_down(IntPtr cluster, int broker);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_broker_set_up(IntPtr cluster, int broker);
}
