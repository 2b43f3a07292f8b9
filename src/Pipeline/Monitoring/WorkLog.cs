using System.Globalization;
using System.Text;

namespace Gaia.Xm.Pipeline;

/// <summary>A worker's log: one JSON object a line, with time, level and event first.</summary>
/// <remarks>Written by hand, since loading System.Text.Json would add to the start-up of every daily run.</remarks>
/// <param name="quiet">Leaves only the warnings.</param>
public sealed class WorkLog(TextWriter output, bool quiet = false)
{
    public void Info(string name, params ReadOnlySpan<(string Key, object Value)> fields)
    {
        if (!quiet)
        {
            Write("info", name, fields);
        }
    }

    public void Warning(string name, params ReadOnlySpan<(string Key, object Value)> fields) => Write("warning", name, fields);

    private static string Quoted(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (char c in text)
        {
            quoted.Append(c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:x4}" : c.ToString());
        }

        return quoted.Append('"').ToString();
    }

    private void Write(string level, string name, ReadOnlySpan<(string Key, object Value)> fields)
    {
        var line = new StringBuilder($"{{\"time\":\"{DateTime.UtcNow:O}\",\"level\":\"{level}\",\"event\":\"{name}\"");
        foreach (var (key, value) in fields)
        {
            line.Append(',').Append(Quoted(key)).Append(':').Append(value switch
            {
                string text => Quoted(text),
                TimeSpan duration => duration.TotalSeconds.ToString("0.000", CultureInfo.InvariantCulture),
                _ => Convert.ToString(value, CultureInfo.InvariantCulture),
            });
        }

        output.WriteLine(line.Append('}').ToString());
    }
}
