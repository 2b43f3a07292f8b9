using System.Collections;

namespace Gaia.Xm.Streams;

/// <summary>Where a subscribed topic is.</summary>
/// <param name="PropertiesFile">Client settings for that broker and the schema registry alone.</param>
/// <param name="Home">The workspace's broker; null if it is embedded.</param>
public sealed record FeedOptions(string Topic, string Brokers, string? PropertiesFile, KafkaOptions? Home)
{
    public const string VariablePrefix = "GAIA_XM_SUBSCRIBE_";

    public ClientSettings OwnSettings(IDictionary environment) => new(PropertiesFile, environment, VariablePrefix);

    /// <summary>
    /// With none of its own, the workspace's settings serve; but their credentials never go to a second broker.
    /// </summary>
    public KafkaClients Clients(IDictionary environment)
    {
        var settings = OwnSettings(environment);
        if (settings.Values.Keys.All(key => key.StartsWith(Schemas.KeyPrefix, StringComparison.Ordinal))
            && (Home is null || Home.Brokers == Brokers))
        {
            settings = new(Home?.PropertiesFile is { } file ? Path.Combine(Home.StateFolder, file) : null, environment);
        }

        // No group is joined, but a broker may check the name all the same.
        return new(new(Brokers, settings.Values.GetValueOrDefault("group.id", Home?.Name ?? "gaia-xm"), 0, null, ""), settings);
    }
}
