using System.Text.RegularExpressions;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>A column of a machine-readable table.</summary>
/// <param name="Parts">Its bytes, counted from 0. A sexagesimal angle has several such.</param>
internal sealed record MrtField(InputColumn About, (int Start, int End)[] Parts, string? Null = null);

/// <summary>The byte-by-byte description above a journal's machine-readable table, as CDS and the AAS define it.</summary>
internal static partial class MrtHeader
{
    private const int TitleLines = 500;

    private static readonly (string Name, string Unit, string[] Parts)[] Angles =
        [("ra", "h:m:s", ["RAh", "RAm", "RAs"]), ("dec", "d:m:s", ["DE-", "DEd", "DEm", "DEs"])];

    /// <summary>Whether the file is one. If so the lines stand after the description's title, and else at the start.</summary>
    public static bool Starts(LineBlocks lines)
    {
        var start = lines.Position;
        for (int i = 0; i < TitleLines && lines.Position.Offset < 1 << 16 && lines.ReadLine() is { } line; i++)
        {
            if (IsTitle(line))
            {
                return true;
            }
        }

        lines.Position = start;
        return false;
    }

    /// <summary>Leaves the lines at the first row.</summary>
    public static List<MrtField> Read(LineBlocks lines, InputStream input)
    {
        var fields = Fields(lines, input);

        // Notes and references may follow, each ending in a rule.
        var start = lines.Position;
        while (lines.ReadLine() is { } bytes && TextEncoding.Decode(bytes) is var line
            && (line.Trim() == "" || Section().IsMatch(line)))
        {
            for (bool open = line.Trim() != ""; open;)
            {
                open = !IsRule(Next(lines, input));
            }

            start = lines.Position;
        }

        lines.Position = start;
        bool describesMore = lines.ReadLine() is { } next && IsTitle(next);
        lines.Position = start;
        return describesMore ? throw IsReadMe(input) : fields;
    }

    public static InputException IsReadMe(InputStream input) => new(
        $"{input.Path} describes other files, as a catalogue's ReadMe does. Give the data file itself, and keep this "
        + "beside it under the name ReadMe.");

    public static bool IsTitle(ReadOnlySpan<byte> line) => line.TrimStart((byte)' ') is { Length: >= 24 } text
        && System.Text.Ascii.EqualsIgnoreCase(text[..24], "Byte-by-byte Description"u8);

    public static List<MrtField> Fields(LineBlocks lines, InputStream input)
    {
        var fields = new List<MrtField>();
        for (string line = Next(lines, input); fields.Count == 0 || !IsRule(line); line = Next(lines, input))
        {
            if (Field().Match(line) is { Success: true } match)
            {
                fields.Add(FieldOf(match, lines, input));
                Limits.Check(fields.Count, Limits.Columns, input.Path, "columns");
            }
        }

        return Angles.Aggregate(fields, (all, angle) => Join(all, new(angle.Name, angle.Unit), angle.Parts));
    }

    private static string Next(LineBlocks lines, InputStream input) =>
        lines.ReadLine() is not { } bytes ? throw input.CutShort("it ends within its byte-by-byte description")
        : bytes.AsSpan().StartsWith("(End)"u8) || bytes.AsSpan().StartsWith("Byte-by-byte"u8) ? throw IsReadMe(input)
        : TextEncoding.Decode(bytes);

    private static bool IsRule(string line) =>
        line.Trim() is { Length: >= 20 } text && !text.AsSpan().ContainsAnyExcept('-', '=');

    private static MrtField FieldOf(System.Text.RegularExpressions.Match match, LineBlocks lines, InputStream input)
    {
        int first = (int)match.NumberOrZero("first");
        int last = match.Groups["last"].Success ? (int)match.NumberOrZero("last") : first;
        string text = match.Groups["text"].Value;
        var about = new InputColumn(match.Groups["label"].Value, match.Groups["unit"].Value)
        {
            Description = text,
            Types = DeclaredTypes.Lettered(match.Groups["type"].Value),
        };
        return first >= 1 && last >= first
            ? new(about, [(first - 1, last)], NullWord().Match(text) is { Success: true } blank ? blank.Groups[1].Value : null)
            : throw input.Damaged($"line {lines.Position.Line - 1} gives a column the bytes {first} to {last}");
    }

    /// <summary>Makes one column of an angle's sign, degrees or hours, minutes and seconds.</summary>
    private static List<MrtField> Join(List<MrtField> fields, InputColumn angle, string[] labels)
    {
        var parts = labels.Select(label => fields.Find(field => field.About.Name == label)).OfType<MrtField>().ToList();
        return parts.Count < labels.Length - 1 || fields.Exists(field => ColumnNames.Same(field.About.Name, angle.Name))
            ? fields
            : [.. fields.Except(parts), new(
                angle with { Description = string.Join(' ', parts.Select(part => part.About.Description)) },
                [.. parts.SelectMany(part => part.Parts)])];
    }

    [GeneratedRegex(
        @"^\s{0,8}(?<first>[0-9]{1,6})(\s*-\s*(?<last>[0-9]{1,6}))?\s+[0-9]*(?<type>[AIFE])[0-9.]+"
        + @"\s+(?<unit>\S+)\s+(?<label>\S+)\s*(?<text>.*)")]
    private static partial Regex Field();

    [GeneratedRegex(@"^\S*\s?\?=(\S+)")]
    private static partial Regex NullWord();

    [GeneratedRegex(@"^\s*(Notes?( on [^:]*| *\(\w+\))?|Global [Nn]otes?|References?|History|Acknowledge?ments?|See also):")]
    private static partial Regex Section();
}
