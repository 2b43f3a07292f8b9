using System.CommandLine;
using System.Text.RegularExpressions;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

/// <summary>The options of <c>work</c> that take detections from a topic.</summary>
internal sealed partial class SubscribeOptions
{
    private readonly Option<string> topic =
        Text("--subscribe", "TOPIC", "Take alerts, or detections as JSON, from this Kafka topic.");
    private readonly Option<string> broker = Text("--subscribe-broker", "HOST:PORT", "Its broker; by default the workspace's.");
    private readonly Option<string> config =
        Text("--subscribe-config", "FILE", "Client settings for that broker, such as SASL and TLS.");
    private readonly Option<string> schemas =
        Text("--schemas", "DIR|URL", "For Confluent's wire format: a folder of ID.avsc, or a registry.");
    private readonly Option<bool> again = new("--subscribe-again")
    {
        Description = "Start at the topic's oldest message, and not where the workspace left off.",
        Arity = ArgumentArity.Zero,
    };

    public SubscribeOptions(Command command) => Array.ForEach<Option>([topic, broker, config, schemas, again], command.Add);

    public bool IsAsked(Call call) => call.Get(topic) is not null;

    /// <summary>Null if none is asked for.</summary>
    public Subscription? Open(Call call, Workspace workspace, Job job, IWorkObserver observer, string[] carry, bool untilIdle)
    {
        if (call.Get(topic) is not { } name)
        {
            return (call.Get(broker) ?? call.Get(config) ?? call.Get(schemas)) is null && !call.Get(again)
                ? null
                : throw new InputException(
                    "--subscribe-broker, --subscribe-config, --subscribe-again and --schemas need --subscribe TOPIC.");
        }

        var home = workspace.Kafka;
        string brokers = call.Get(broker) ?? home?.Brokers
            ?? throw new InputException("The workspace is embedded, so --subscribe needs --subscribe-broker HOST:PORT.");
        if (!TopicName().IsMatch(name))
        {
            throw new InputException("--subscribe: a topic's name is 1 to 249 letters, digits, dots, hyphens and underscores.");
        }

        if (brokers == home?.Brokers
            && (name == home.ControlTopic || name == home.ChangesTopic || Topics.All.Any(own => name == home.NameOf(own))))
        {
            throw new InputException($"--subscribe: {name} is one of the workspace's own topics.");
        }

        var (options, environment) =
            (new FeedOptions(name, brokers, call.Get(config), home), Environment.GetEnvironmentVariables());
        var clients = options.Clients(environment);
        var known = new Schemas(call.Get(schemas), options.OwnSettings(environment));
        return new(new KafkaFeed(clients, name), known, workspace.Ledger, job, observer, carry)
        {
            Patience = untilIdle ? clients.Patience : TimeSpan.MaxValue,
            Rewinds = call.Get(again),
        };
    }

    private static Option<string> Text(string name, string placeholder, string meaning) =>
        new(name) { HelpName = placeholder, Description = meaning };

    [GeneratedRegex(@"\A[A-Za-z0-9._-]{1,249}\z")]
    private static partial Regex TopicName();
}
