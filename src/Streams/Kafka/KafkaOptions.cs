namespace Gaia.Xm.Streams;

/// <param name="Name">The workspace's name: the prefix of its topics, and its consumer group.</param>
/// <param name="Partitions">Of the data topics that are created; those that exist keep theirs.</param>
/// <param name="PropertiesFile">Client settings such as SASL and TLS: see <see cref="ClientSettings"/>.</param>
/// <param name="StateFolder">Where a relative <paramref name="PropertiesFile"/> is looked for.</param>
public sealed record KafkaOptions(string Brokers, string Name, int Partitions, string? PropertiesFile, string StateFolder)
{
    public string ControlTopic => $"{Name}.{Topics.Control}";

    public string ChangesTopic => $"{Name}.{Topics.Changes}";

    public string WorkersTopic => $"{Name}.workers";

    public string NameOf(Topic topic) => $"{Name}.{topic.Name()}";
}
