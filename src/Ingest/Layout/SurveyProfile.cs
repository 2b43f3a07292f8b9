using System.Globalization;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;
using Tomlyn;
using Tomlyn.Model;

namespace Gaia.Xm.Ingest;

/// <summary>A survey's columns and settings: one that is built in, or a user's own from a TOML file.</summary>
/// <param name="Settings">Changes to the settings of the built-in profile underneath.</param>
public sealed record SurveyProfile(InputLayout Layout, IReadOnlyDictionary<string, string> Settings)
{
    private const int MaxBytes = 1 << 20;

    private static readonly string[] BuiltIn = ["gaia", "ztf", "rubin", "neowise", "generic"];

    public static SurveyProfile Load(string nameOrTomlPath)
    {
        string name = nameOrTomlPath.ToLowerInvariant();
        if (BuiltIn.Contains(name))
        {
            return new(new(name, new Dictionary<string, string>()), new Dictionary<string, string>());
        }

        if (!File.Exists(nameOrTomlPath))
        {
            throw new InputException(
                $"There is no profile or file '{nameOrTomlPath}'.{Spelling.Suggest(name, BuiltIn)} "
                + $"Give {string.Join(", ", BuiltIn)}, or a TOML file.");
        }

        return FromToml(nameOrTomlPath);
    }

    private static SurveyProfile FromToml(string path)
    {
        string text = ReadText(path), profile = "generic";
        Dictionary<string, string> columns = [], settings = [];
        string? current = null;
        try
        {
            foreach (var (key, value) in Flatten(TomlSerializer.Deserialize<TomlTable>(text)!, ""))
            {
                current = key;
                switch (key.Split('.', 2))
                {
                    case ["base"]:
                        profile = BuiltIn.FirstOrDefault(known => known.Equals(value, StringComparison.OrdinalIgnoreCase))
                            ?? throw new InputException($"The base must be one of {string.Join(", ", BuiltIn)}, not '{value}'.");
                        break;
                    case ["columns", var name]:
                        InputLayout.CheckColumnName(name);
                        columns[name] = value;
                        break;
                    case ["units", var name]:
                        InputLayout.CheckColumnName(name);
                        columns[name + InputLayout.UnitSuffix] = Units.IsKnown(value)
                            ? value
                            : throw new InputException(
                                $"'{value}' is not a known unit, such as deg, rad, arcsec, mas, mas/yr or d.");
                        break;
                    case ["settings", var name]:
                        settings[name] = value;
                        break;
                    default:
                        throw new InputException(
                            $"'{key}' is unknown. A profile has a base, and the tables [columns], [units] and [settings].");
                }
            }

            current = null;
            Profiles.Named(profile)!.With(settings);
        }
        catch (Exception error) when (error is InputException or TomlException)
        {
            current ??= settings.Keys.Where(key => error.Message.Contains(key, StringComparison.Ordinal))
                .MinBy(key => error.Message.IndexOf(key, StringComparison.Ordinal));
            string line = error is TomlException { Line: { } number } ? $", line {number}" : LineOf(current, text);
            throw new InputException($"{path}{line}: {error.Message.Split(" error : ")[^1].Trim()}", error);
        }

        return new(new(profile, columns), settings);
    }

    private static string ReadText(string path)
    {
        using var input = new InputStream(path);
        byte[] bytes = new byte[MaxBytes + 1];
        int length = input.Fill(bytes);
        Limits.Check(length, MaxBytes, path, "bytes in a profile");
        return TextEncoding.Decode(bytes.AsSpan(0, length)).ReplaceLineEndings("\n");
    }

    /// <summary>Every value by its dotted key, in the text that <c>--set</c> would take.</summary>
    private static IEnumerable<(string Key, string Value)> Flatten(TomlTable table, string prefix) =>
        table.SelectMany(pair => pair.Value is TomlTable inner
            ? Flatten(inner, $"{prefix}{pair.Key.ToLowerInvariant()}.")
            : [(prefix + pair.Key.ToLowerInvariant(), Format(pair.Value))]);

    private static string Format(object? value) =>
        value is TomlArray list
            ? string.Join(',', list.Select(Format))
            : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    private static string LineOf(string? key, string text)
    {
        string section = "";
        foreach (var (index, line) in text.Split('\n').Index())
        {
            string start = string.Concat(line.Split('=', '#')[0].Where(letter => letter is not (' ' or '\t' or '"' or '\'')));
            if (start.StartsWith('['))
            {
                section = start.Trim('[', ']') + ".";
            }
            else if (key is not null && start.Length > 0
                && $".{section}{start}".EndsWith($".{key}", StringComparison.OrdinalIgnoreCase))
            {
                return $", line {index + 1}";
            }
        }

        return "";
    }
}
