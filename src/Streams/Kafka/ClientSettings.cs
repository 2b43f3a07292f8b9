using System.Collections;
using System.Text.RegularExpressions;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// The user's librdkafka settings: a properties file, then variables such as GAIA_XM_KAFKA_SASL_PASSWORD for sasl.password.
/// They are read afresh by each process and stored nowhere.
/// </summary>
public sealed partial class ClientSettings
{
    public const string VariablePrefix = "GAIA_XM_KAFKA_";

    /// <summary>Names a properties file, for a host on which the workspace's own is absent or unsuitable.</summary>
    private const string FileVariable = "PROPERTIES";

    private readonly Dictionary<string, string> values = [];
    private readonly HashSet<string> secrets = [];

    public ClientSettings(string? propertiesFile, IDictionary environment, string prefix = VariablePrefix)
    {
        Prefix = prefix;
        if ((environment[prefix + FileVariable] is string { Length: > 0 } named ? named : propertiesFile) is { } path)
        {
            ReadFile(path);
        }

        foreach (DictionaryEntry variable in environment)
        {
            if (variable is { Key: string name, Value: string { Length: > 0 } value }
                && name.StartsWith(prefix, StringComparison.Ordinal) && name != prefix + FileVariable)
            {
                Set(name[prefix.Length..].ToLowerInvariant().Replace('_', '.'), value);
            }
        }
    }

    public string Prefix { get; }

    public IReadOnlyDictionary<string, string> Values => values;

    /// <summary>Everything that librdkafka says passes through here, since it quotes the values that it refuses.</summary>
    public string Redact(string text) =>
        secrets.OrderByDescending(secret => secret.Length).Aggregate(text, (clean, secret) => clean.Replace(secret, "[secret]"));

    private void ReadFile(string path)
    {
        string[] lines;
        try
        {
            lines = File.ReadAllLines(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read the Kafka properties file {path}: {error.Message}");
        }

        for (int i = 0; i < lines.Length; i++)
        {
            string line = lines[i].Trim();
            if (line is "" or ['#' or '!', ..])
            {
                continue;
            }

            while (line.EndsWith('\\') && i + 1 < lines.Length)
            {
                line = line[..^1] + lines[++i].Trim();
            }

            // The line is not quoted, as it may be a password.
            var match = Property().Match(line);
            Set(
                match.Success
                    ? match.Groups["key"].Value
                    : throw new InputException($"{path}, line {i + 1}: expected KEY=VALUE."),
                match.Groups["value"].Value);
        }
    }

    private void Set(string key, string value)
    {
        if (key == "sasl.jaas.config")
        {
            // Java's clients, whose files people already have, keep the credentials inside this one setting.
            foreach (var credential in JaasCredential().Matches(value).AsEnumerable())
            {
                Set($"sasl.{credential.Groups["key"].Value}", credential.Groups["value"].Value);
            }

            return;
        }

        values[key] = value;
        if (value.Length > 0 && SecretKey().IsMatch(key))
        {
            secrets.Add(value);
        }
    }

    [GeneratedRegex(@"^(?<key>[\w.]+)\s*[=:]\s*(?<value>.*)$")]
    private static partial Regex Property();

    [GeneratedRegex("""\b(?<key>username|password)\s*=\s*(?<quote>["'])(?<value>.*?)\k<quote>""")]
    private static partial Regex JaasCredential();

    [GeneratedRegex(@"pass|secret|token$|\.pem$|oauthbearer\.config|user\.info$", RegexOptions.IgnoreCase)]
    private static partial Regex SecretKey();
}
