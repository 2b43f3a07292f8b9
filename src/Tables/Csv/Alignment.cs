using System.Text;
using System.Text.Unicode;

namespace Gaia.Xm.Tables;

/// <summary>
/// The columns of text that is laid out with spaces. There a cell may be blank or hold spaces, so that counting words would put
/// values in the wrong columns.
/// </summary>
/// <param name="starts">Where each column starts. The place before it is blank in every line.</param>
/// <param name="spaced">Some cells are of several words, so that even the right number of words proves nothing.</param>
internal sealed class Alignment(int[] starts, bool spaced)
{
    public int Columns => starts.Length;

    /// <summary>
    /// The columns that the blank gutters through a header and the lines below it mark out; null if they mark out others.
    /// </summary>
    public static Alignment? Find(byte[] header, List<byte[]> below)
    {
        header = TextEncoding.ByteForLetter(header).ToArray();
        header.AsSpan().Replace((byte)'#', (byte)' ');
        below = below.ConvertAll(line => TextEncoding.ByteForLetter(line).ToArray());
        if (below.Count == 0 || below.Prepend(header).Any(line => line.AsSpan().ContainsAny("\t\""u8)))
        {
            return null;
        }

        byte[] ink = new byte[below.Prepend(header).Max(line => line.Length)];
        ink.AsSpan().Fill((byte)' ');
        foreach (var word in below.Prepend(header).SelectMany(line => Words(line)))
        {
            ink.AsSpan(word.Start..word.End).Fill((byte)'x');
        }

        var (runs, names) = (Words(ink), Words(header));
        int[] named = [.. names.Select(name => runs.BinarySearch((name.Start, int.MaxValue))).Select(after => ~after - 1)];
        if (named.Distinct().Count() < named.Length || named.Length == 0)
        {
            return null;
        }

        // Runs with no name above them are parts of a neighbour's value. The widest gap between two names parts their columns.
        int[] starts = new int[named.Length];
        for (int column = 1; column < named.Length; column++)
        {
            var gaps = Enumerable.Range(named[column - 1] + 1, named[column] - named[column - 1])
                .Select(run => (runs[run].Start, Width: runs[run].Start - runs[run - 1].End)).ToList();
            int widest = gaps.Max(gap => gap.Width);
            if (gaps.FindAll(gap => gap.Width == widest) is not [var parting])
            {
                return null;
            }

            starts[column] = parting.Start;
        }

        // Where no name has a value below it, the header is merely out of step with the rows.
        bool filled = named.Count(run => below.Exists(line => !Blank(line, runs[run].Start, runs[run].End))) * 2 > named.Length;
        var counts = below.ConvertAll(line => Words(line).Count);
        bool regular = counts.TrueForAll(count => count == named.Length);
        bool outside = named[0] > 0 && starts.Length > 1 && runs[named[0]].Start - runs[named[0] - 1].End > 1;
        return filled && !outside && !(regular && runs.Count > named.Length)
            ? new(starts, spaced: counts.Exists(count => count > named.Length))
            : null;
    }

    /// <summary>Whether a line is to be cut by place: it keeps to the gutters, and its words do not tell as much.</summary>
    public bool Governs(ReadOnlySpan<byte> line)
    {
        line = TextEncoding.ByteForLetter(line);
        for (int column = 1; column < starts.Length; column++)
        {
            if (starts[column] < line.Length && line[starts[column] - 1] > ' ' && line[starts[column]] > ' ')
            {
                return false;
            }
        }

        int words = 0;
        for (int at = 0; at < line.Length; at++)
        {
            words += line[at] > ' ' && (at == 0 || line[at - 1] <= ' ') ? 1 : 0;
        }

        return (spaced || words != starts.Length) && !line.ContainsAny("\t\""u8);
    }

    public ReadOnlySpan<byte> Cell(ReadOnlySpan<byte> line, int column)
    {
        var (start, end) = (starts[column], column + 1 < starts.Length ? starts[column + 1] : int.MaxValue);
        if (Ascii.IsValid(line) || !Utf8.IsValid(line))
        {
            return line[Math.Min(start, line.Length)..Math.Min(end, line.Length)];
        }

        string letters = Encoding.UTF8.GetString(line);
        return Encoding.UTF8.GetBytes(letters[Math.Min(start, letters.Length)..Math.Min(end, letters.Length)]);
    }

    private static bool Blank(byte[] line, int start, int end) =>
        start >= line.Length || !line.AsSpan(start..Math.Min(end, line.Length)).ContainsAnyExcept((byte)' ');

    private static List<(int Start, int End)> Words(ReadOnlySpan<byte> line)
    {
        var words = new List<(int Start, int End)>();
        foreach (var range in line.Split((byte)' '))
        {
            if (range.End.Value > range.Start.Value)
            {
                words.Add((range.Start.Value, range.End.Value));
            }
        }

        return words;
    }
}
