using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Reads the part of TOML that a regions file uses: comments, arrays of tables, numbers and arrays. Every run reads one, and
/// a general TOML library would add more to the start-up than a small run takes.
/// </summary>
internal sealed class RegionsParser(string text, string fileName)
{
    private int at = text.StartsWith('\uFEFF') ? 1 : 0, line = 1;

    public SpikeRegions Parse()
    {
        List<SpikeRegion> spikes = [], ghosts = [];
        bool versioned = Peek() is not ('[' or '\0');
        if (versioned)
        {
            Require(Word() == "format", "expected `format = 1`, [[spikes]] or [[ghosts]]");
            Expect('=');
            Require(Number() == 1, "this version reads only `format = 1`");
        }

        while (Peek() != '\0' || at < text.Length)
        {
            Require(Take('[') && Take('['), "expected [[spikes]] or [[ghosts]]");
            string table = Word();
            Require(table is "spikes" or "ghosts", $"expected [[spikes]] or [[ghosts]], not [[{table}]]");
            Expect(']');
            Expect(']');
            (table == "spikes" ? spikes : ghosts).Add(Region());
        }

        Require(versioned || spikes.Count + ghosts.Count > 0, "the file holds no regions");
        return new([.. spikes], [.. ghosts]);
    }

    private SpikeRegion Region()
    {
        int headerLine = line;
        MagRange? source = null, detection = null;
        OffsetBox[]? boxes = null;
        while (Peek() is not ('[' or '\0'))
        {
            string key = Word();
            bool given = key switch
            {
                "source_mag" => source is not null,
                "detection_mag" => detection is not null,
                "boxes" => boxes is not null,
                _ => throw Refusal(line, $"expected source_mag, detection_mag or boxes, not '{key}'"),
            };
            Require(!given, $"{key} is given twice");
            Expect('=');
            source = key == "source_mag" ? Range() : source;
            detection = key == "detection_mag" ? Range() : detection;
            boxes = key == "boxes" ? Boxes() : boxes;
        }

        return new(
            SourceMag: source ?? throw Lacks("source_mag"),
            Boxes: boxes ?? throw Lacks("boxes"),
            DetectionMag: detection ?? throw Lacks("detection_mag"));

        InputException Lacks(string key) => Refusal(headerLine, $"this region lacks {key}");
    }

    private MagRange Range()
    {
        double[] ends = Numbers(2, "[brightest, faintest]");
        Require(ends[0] < ends[1], "the brighter, smaller magnitude must come first");
        return new(ends[0], ends[1]);
    }

    private OffsetBox[] Boxes()
    {
        var boxes = new List<OffsetBox>();
        Expect('[');
        while (!Take(']'))
        {
            double[] edges = Numbers(4, "[along-scan from, to, across-scan from, to]");
            Require(edges[0] < edges[1] && edges[2] < edges[3], "each 'from' of a box must be less than its 'to'");
            Require(
                Math.Max(-Math.Min(edges[0], edges[2]), Math.Max(edges[1], edges[3])) <= SpikeRegions.MaxOffsetArcsec,
                "a box must lie within 2500 arcseconds of its source");
            boxes.Add(new(edges[0], edges[1], edges[2], edges[3]));
            Require(Take(',') || Peek() == ']', "expected ',' or ']' after a box");
        }

        return [.. boxes];
    }

    private double[] Numbers(int count, string form)
    {
        var numbers = new double[count];
        for (int i = 0; i < count; i++)
        {
            Require(Take(i == 0 ? '[' : ','), "expected ", form);
            numbers[i] = Number();
        }

        Take(',');
        Require(Take(']'), "expected ", form);
        return numbers;
    }

    private double Number()
    {
        string word = Word();
        return double.TryParse(word.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? number
            : throw Refusal(line, word.Length > 0 ? $"expected a number, not '{word}'" : "expected a number");
    }

    private string Word()
    {
        Peek();
        int start = at;
        while (at < text.Length && at - start < 40
            && (char.IsAsciiLetterOrDigit(text[at]) || text[at] is '_' or '-' or '+' or '.'))
        {
            at++;
        }

        return text[start..at];
    }

    /// <summary>The next character after blanks and comments, or NUL at the end.</summary>
    private char Peek()
    {
        for (bool comment = false; at < text.Length; at++)
        {
            comment = text[at] != '\n' && (comment || text[at] == '#');
            if (!comment && !char.IsWhiteSpace(text[at]))
            {
                return text[at];
            }

            line += text[at] == '\n' && at + 1 < text.Length ? 1 : 0;
        }

        return '\0';
    }

    private bool Take(char wanted)
    {
        bool there = Peek() == wanted;
        at += there ? 1 : 0;
        return there;
    }

    private void Expect(char wanted) => Require(Take(wanted), $"expected '{wanted}'");

    private void Require(bool holds, string otherwise, string detail = "")
    {
        if (!holds)
        {
            throw Refusal(line, otherwise + detail);
        }
    }

    private InputException Refusal(int where, string fault) =>
        new($"{fileName}, line {where}: {fault}. Correct it, or make the file anew with `gaia-xm calibrate`.");
}
