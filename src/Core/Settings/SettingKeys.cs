using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace Gaia.Xm.Core;

/// <summary>Settings as text: the keys of <c>--set</c>, of profiles, of a stored cycle and of the summary.</summary>
[Experimental("GaiaXmInternal")]
public static class SettingKeys
{
    public static IReadOnlyList<SettingKey> All { get; } = Discover();

    /// <summary>Every key with its value, in the order of declaration.</summary>
    public static Dictionary<string, string> Describe(XmSettings settings)
    {
        var values = new Dictionary<string, string> { ["model"] = settings.Model == ClusterModel.Edr3 ? "edr3" : "likelihood" };
        foreach (var key in All)
        {
            values[key.Name] = Format(key.ValueIn(settings));
        }

        return values;
    }

    /// <exception cref="InputException">A key is unknown, a value is out of range, or the settings disagree.</exception>
    public static XmSettings With(this XmSettings settings, IEnumerable<KeyValuePair<string, string>> changes) =>
        SettingRules.Checked(settings.WithUnchecked(changes));

    /// <summary>Each value must be in range, but together they may yet disagree.</summary>
    public static XmSettings WithUnchecked(this XmSettings settings, IEnumerable<KeyValuePair<string, string>> changes)
    {
        var changed = settings with { };
        foreach (var (name, text) in changes)
        {
            changed = name == "model" ? changed with { Model = ParseModel(text) } : Set(changed, Find(name), text);
        }

        return changed;
    }

    internal static XmSettings With(this XmSettings settings, string name, string text) => settings.With([new(name, text)]);

    private static List<SettingKey> Discover()
    {
        var keys = new List<SettingKey>();
        foreach (var section in typeof(XmSettings).GetProperties())
        {
            foreach (var property in section.PropertyType.GetProperties())
            {
                if (property.GetCustomAttribute<SettingAttribute>() is { } about)
                {
                    var snake = JsonNamingPolicy.SnakeCaseLower;
                    string name = $"{snake.ConvertName(section.Name)}.{snake.ConvertName(property.Name)}";
                    keys.Add(new(name, section, property, about));
                }
            }
        }

        return keys;
    }

    private static SettingKey Find(string name) =>
        All.FirstOrDefault(key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"There is no setting '{name}'.{Spelling.Suggest(name, All.Select(key => key.Name))} "
            + "`gaia-xm settings` lists them all.");

    private static XmSettings Set(XmSettings settings, SettingKey key, string text)
    {
        object value = Parse(key, text.Trim());
        if (!value.Equals(key.ValueIn(settings)))
        {
            // Sections are shared between profiles, so the change goes into a copy, as `with` would make.
            object section = key.Section.PropertyType.GetMethod("<Clone>$")!.Invoke(key.Section.GetValue(settings), null)!;
            key.Property.SetValue(section, value);
            key.Section.SetValue(settings, section);
        }

        return settings;
    }

    private static ClusterModel ParseModel(string text) => text.Trim().ToLowerInvariant() switch
    {
        "likelihood" => ClusterModel.Likelihood,
        "edr3" => ClusterModel.Edr3,
        _ => throw new InputException($"There is no model '{text}'. Use likelihood or edr3."),
    };

    private static object Parse(SettingKey key, string text)
    {
        var type = key.Property.PropertyType;
        if (type == typeof(bool))
        {
            return bool.TryParse(text, out bool flag) ? flag : throw Refusal("true or false");
        }

        if (type == typeof(int))
        {
            return double.IsInteger(Number(text)) && Math.Abs(Number(text)) <= int.MaxValue
                ? (int)Number(text)
                : throw Refusal("a whole number");
        }

        string[] items = text.Trim('[', ']').Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return type == typeof(double) ? Number(text)
            : type == typeof(IReadOnlyList<double>) ? Array.ConvertAll(items, Number)
            : Array.ConvertAll(items, Law);

        ErrorLaw Law(string item)
        {
            try
            {
                return ErrorLaw.Parse(item);
            }
            catch (FormatException)
            {
                throw Refusal("a list of laws such as 'survey=ztf band=zg from=mag_error floor=30 scale=900'");
            }
        }

        double Number(string digits) =>
            double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                && number >= key.About.Min && number <= key.About.Max
                ? number
                : throw Refusal(key.About.Max == double.MaxValue
                    ? $"a number of at least {Format(key.About.Min)}"
                    : $"a number from {Format(key.About.Min)} to {Format(key.About.Max)}");

        InputException Refusal(string expected) => new($"The setting {key.Name} must be {expected}, not '{text}'.");
    }

    public static string Format(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        IReadOnlyList<double> list => string.Join(',', list.Select(number => Format(number))),
        IReadOnlyList<ErrorLaw> laws => string.Join(',', laws),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}

[Experimental("GaiaXmInternal")]
public sealed record SettingKey(string Name, PropertyInfo Section, PropertyInfo Property, SettingAttribute About)
{
    internal object ValueIn(XmSettings settings) => Property.GetValue(Section.GetValue(settings))!;
}
