using System.Net;
using Confluent.SchemaRegistry;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>The schemas that messages in Confluent's wire format name: from a registry, or a folder of <c>ID.avsc</c>.</summary>
public sealed class Schemas : IDisposable
{
    /// <summary>Client settings that start so are the registry's, under Confluent's names.</summary>
    public const string KeyPrefix = "schema.registry.";

    private readonly string? place;
    private readonly CachedSchemaRegistryClient? registry;
    private readonly ClientSettings settings;

    /// <param name="place">A folder or a URL; null if there are no schemas.</param>
    public Schemas(string? place, ClientSettings settings)
    {
        (this.place, this.settings) = (place, settings);
        if (Uri.TryCreate(place, UriKind.Absolute, out var url) && url.Scheme is "http" or "https")
        {
            this.place = url.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);
            registry = Connect(url);
        }
        else if (place is not null && !Directory.Exists(place))
        {
            throw new InputException($"--schemas: {place} is neither a folder nor an http or https address.");
        }
    }

    /// <exception cref="InputException">There is no such schema.</exception>
    /// <exception cref="BrokerUnavailableException">There is no telling just now.</exception>
    public string TextOf(int id)
    {
        string unknown = $"The message is in Confluent's wire format with schema {id}";
        try
        {
            return place is null ? throw new InputException($"{unknown}, and no --schemas were given.")
                : registry is null ? File.ReadAllText(Path.Combine(place, $"{id}.avsc"))
                : id < 0 ? throw new FileNotFoundException()
                : registry.GetSchemaAsync(id).GetAwaiter().GetResult().SchemaString;
        }
        catch (Exception error)
            when (error is FileNotFoundException or SchemaRegistryException { Status: HttpStatusCode.NotFound })
        {
            throw new InputException($"{unknown}, which {place} does not have.");
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new BrokerUnavailableException(settings.Redact($"Cannot get schema {id} from {place}: {error.Message}"));
        }
    }

    public void Dispose() => registry?.Dispose();

    private CachedSchemaRegistryClient Connect(Uri url)
    {
        // Its "retries" count the first attempt too. The subscription does the waiting, with other work in between.
        var config = new SchemaRegistryConfig { RequestTimeoutMs = 5000, MaxRetries = 1, RetriesWaitMs = 1 };
        if (url.UserInfo.Length > 0)
        {
            config.BasicAuthUserInfo = Uri.UnescapeDataString(url.UserInfo);
        }

        try
        {
            foreach (var (key, value) in settings.Values.Where(pair => pair.Key.StartsWith(KeyPrefix, StringComparison.Ordinal)))
            {
                config.Set(key, value);
            }

            config.Url = place;
            return new(config);
        }
        catch (ArgumentException error)
        {
            throw new InputException($"The schema registry's client refuses its settings: {settings.Redact(error.Message)}");
        }
    }
}
