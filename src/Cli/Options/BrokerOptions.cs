using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

/// <summary>Where the commands that make a workspace keep its topics.</summary>
internal sealed class BrokerOptions
{
    private const int DefaultPartitions = 12;

    private readonly Option<string> kafka = new("--kafka")
    {
        HelpName = "HOST:PORT",
        Description = "Keep the topics on this broker, rather than on the embedded log.",
    };
    private readonly Option<string> name = new("--name")
    {
        HelpName = "NAME",
        Description = "The prefix of the Kafka topics, and the consumer group; gaia-xm by default.",
    };
    private readonly Option<int?> partitions = new("--partitions")
    {
        HelpName = "N",
        Description = $"Of new Kafka topics: the most workers that can share; {DefaultPartitions} by default.",
    };
    private readonly Option<string> properties = new("--kafka-config")
    {
        HelpName = "FILE",
        Description = "Kafka client settings, such as SASL and TLS. Only the file's path is stored.",
    };

    public BrokerOptions(Command command) => Array.ForEach<Option>([kafka, name, partitions, properties], command.Add);

    /// <summary>Null for the embedded log.</summary>
    public KafkaOptions? Read(Call call, string folder)
    {
        if (call.Get(kafka) is not { } brokers)
        {
            return call.Get(partitions) is null && call.Get(properties) is null
                ? null
                : throw new InputException("--partitions and --kafka-config go with --kafka.");
        }

        int count = call.Get(partitions) ?? DefaultPartitions;
        return count is >= 1 and <= 10_000
            ? new(brokers, call.Get(name) ?? "gaia-xm", count, call.Get(properties) is { } file ? Path.GetFullPath(file) : null,
                folder)
            : throw new InputException($"--partitions must be from 1 to 10000, not {count}.");
    }
}
