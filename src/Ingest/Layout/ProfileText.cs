using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Ingest;

/// <summary>Writes the TOML that <see cref="SurveyProfile"/> reads.</summary>
public static class ProfileText
{
    public static string Of(SurveyProfile profile, string comment)
    {
        var text = new StringBuilder($"# {comment}\nbase = {Quoted(profile.Layout.Profile)}\n\n[columns]\n");
        foreach (var (name, header) in profile.Layout.Columns)
        {
            text.Append(null, $"{Quoted(name)} = {Quoted(header)}\n");
        }

        text.Append("\n[settings]\n");
        foreach (var key in SettingKeys.All.Where(key => profile.Settings.ContainsKey(key.Name)))
        {
            string value = profile.Settings[key.Name];
            string laws = string.Concat(value.Split(',', StringSplitOptions.RemoveEmptyEntries)
                .Select(law => $"  {Quoted(law)},\n"));
            var type = key.Property.PropertyType;
            value = type.IsValueType ? value : type == typeof(IReadOnlyList<ErrorLaw>) ? $"[\n{laws}]" : $"[{value}]";
            text.Append(null, $"# {key.About.Meaning}\n{key.Name} = {value}\n");
        }

        return text.ToString();
    }

    private static string Quoted(string text) =>
        $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char letter) =>
        letter is '"' or '\\' || char.IsControl(letter) ? $"\\u{(int)letter:x4}" : $"{letter}";
}
