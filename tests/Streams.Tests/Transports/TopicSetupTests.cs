using System.Reflection;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace Gaia.Xm.Streams.Tests;

/// <summary>
/// The mock cluster takes no administrative requests, so these go to a stand-in that answers as Kafka's documents say.
/// </summary>
public class TopicSetupTests
{
    private readonly Admin cluster = (Admin)DispatchProxy.Create<IAdminClient, Admin>();

    [Fact]
    public void A_new_workspace_gets_every_topic_and_joining_it_finds_nothing_to_warn_of()
    {
        Assert.Empty(Init());
        Assert.Equal(13, cluster.Topics.Count);
        Assert.Empty(Init());
    }

    [Fact]
    public void An_existing_topic_that_is_refused_leaves_no_others()
    {
        cluster.Topics["sky.detections"] = new() { ["retention.ms"] = "604800000" };
        Assert.Contains("retention.ms", Assert.Throws<EngineException>(Init).Message);
        Assert.Single(cluster.Topics);
    }

    [Fact]
    public void A_topic_that_the_broker_will_not_make_leaves_no_others()
    {
        cluster.Forbidden = "sky.solutions";
        Assert.Contains("sky.solutions", Assert.Throws<EngineException>(Init).Message);
        Assert.Empty(cluster.Topics);
    }

    [Fact]
    public void Settings_that_may_not_be_read_give_a_warning_and_the_others_are_still_checked()
    {
        Init();
        cluster.Forbidden = "sky.solutions";
        Assert.Contains("not checked", Assert.Single(Init()));

        cluster.Topics["sky.control"]["retention.bytes"] = "1000";
        Assert.Contains("retention.bytes", Assert.Throws<EngineException>(Init).Message);
    }

    [Fact]
    public void A_topic_that_would_never_give_back_space_is_named()
    {
        Init();
        cluster.Topics["sky.sources"]["max.compaction.lag.ms"] = $"{long.MaxValue}";
        Assert.Contains("in sky.sources:", Assert.Single(Init()));
    }

    private List<string> Init()
    {
        var clients = new KafkaClients(new("127.0.0.1:1", "sky", 4, null, ""), new(null, new Dictionary<string, string>()));
        using var setup = new TopicSetup(clients, _ => (IAdminClient)cluster);
        setup.Prepare(create: true, writer: true);
        return setup.Warnings;
    }

    public class Admin : DispatchProxy
    {
        public Dictionary<string, Dictionary<string, string>> Topics { get; } = [];

        public string Forbidden { get; set; }

        protected override object Invoke(MethodInfo targetMethod, object[] args) => args switch
        {
            [TimeSpan] => List(Topics.Keys),
            [string name, TimeSpan] => List(Topics.Keys.Intersect([name])),
            [IEnumerable<TopicSpecification> topics, CreateTopicsOptions options] => Create(topics, options.ValidateOnly),
            [IEnumerable<ConfigResource> topics, _] => Task.FromResult(Describe(topics)),
            _ => null,
        };

        private static Metadata List(IEnumerable<string> names) => new(
            [new(1, "broker", 9092)],
            [.. names.Select(name => new TopicMetadata(name, [new(0, 1, [1], [1], null)], null))], 1, "broker");

        private Error Answer(string name) => name == Forbidden ? ErrorCode.TopicAuthorizationFailed : ErrorCode.NoError;

        private Task Create(IEnumerable<TopicSpecification> topics, bool validateOnly)
        {
            topics.Where(topic => !validateOnly && topic.Name != Forbidden).ToList()
                .ForEach(topic => Topics[topic.Name] = topic.Configs);
            List<CreateTopicReport> reports =
                [.. topics.Select(topic => new CreateTopicReport { Topic = topic.Name, Error = Answer(topic.Name) })];
            return reports.Exists(one => one.Error.IsError) ? throw new CreateTopicsException(reports) : Task.CompletedTask;
        }

        private List<DescribeConfigsResult> Describe(IEnumerable<ConfigResource> topics)
        {
            var reports = topics.Select(topic => new DescribeConfigsReport
            {
                ConfigResource = topic,
                Error = Answer(topic.Name),
                Entries = Topics[topic.Name].ToDictionary(pair => pair.Key, pair => new ConfigEntryResult { Value = pair.Value }),
            }).ToList();
            return reports.Exists(one => one.Error.IsError)
                ? throw new DescribeConfigsException(reports)
                : reports.ConvertAll(
                    one => new DescribeConfigsResult { ConfigResource = one.ConfigResource, Entries = one.Entries });
        }
    }
}
