using System.Text.RegularExpressions;

namespace Gaia.Xm.Tables;

/// <summary>The ReadMe that lies beside a catalogue's data files, and holds their byte-by-byte descriptions.</summary>
internal static class ReadMe
{
    /// <summary>The columns of a catalogue's data file, by the ReadMe beside it; null if none describes it.</summary>
    public static List<MrtField>? FieldsOf(string path)
    {
        string readMe = Path.Combine(Path.GetDirectoryName(path) ?? "", "ReadMe"), name = Path.GetFileName(path);
        if (name == "ReadMe" || new FileInfo(readMe) is not { Exists: true, Length: > 0 and <= Limits.HeaderBytes })
        {
            return null;
        }

        using var input = new InputStream(readMe);
        var lines = new LineBlocks(input);
        while (lines.ReadLine() is { } line)
        {
            if (MrtHeader.IsTitle(line) && TextEncoding.Decode(line).Split(':', 2) is [_, var files]
                && files.Split([' ', ',', '\r'], StringSplitOptions.RemoveEmptyEntries).Any(file => Matches(file, name)))
            {
                return MrtHeader.Fields(lines, input);
            }
        }

        return null;
    }

    /// <summary>One description may serve several files, as table[12].dat or lc*.dat. They may be compressed.</summary>
    private static bool Matches(string pattern, string name)
    {
        string expression = Regex.Escape(pattern).Replace(@"\*", ".*", StringComparison.Ordinal)
            .Replace(@"\?", ".", StringComparison.Ordinal).Replace(@"\[", "[", StringComparison.Ordinal);
        try
        {
            return pattern.Length < 200 && pattern.Count('*') < 4 && Regex.IsMatch(name, $@"^{expression}(\.gz)?$");
        }
        catch (RegexParseException)
        {
            return false;
        }
    }
}
