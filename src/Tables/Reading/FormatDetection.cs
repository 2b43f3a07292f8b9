using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Tells a file's format from its first bytes. Its name plays no part, unless a ReadMe lists it.</summary>
internal static class FormatDetection
{
    private static readonly string[] UsualNames =
        ["transit_id", "source_id", "old_source_id", "new_source_id", "ra", "dec", "time", "mjd", "jd", "mag", "start", "end",
            "hjd", "bjd", "ra_icrs", "de_icrs", "raj2000", "dej2000", "decj2000", "radeg", "dedeg", "ra_deg", "dec_deg"];

    public static TableFile Open(string path, IEnumerable<string> expected)
    {
        var input = new InputStream(path);
        try
        {
            var table = Open(input, [.. UsualNames.Concat(expected).Select(ColumnNames.Normalize)]);
            return HiveTable.IfPartitioned(MaskedTable.IfMasked(table));
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    private static TableFile Open(InputStream input, HashSet<string> names)
    {
        var head = input.Head;
        var text = head.TrimStart(" \t\r\n"u8);
        return head.StartsWith(ParquetFraming.Magic) ? new ParquetTable(input)
            : head.StartsWith("SIMPLE  ="u8) ? new FitsTable(input, names)
            : head.StartsWith(AvroContainer.Magic) ? new AlertTable(input)
            : Foreign(head) is { } advice ? throw new InputException($"{input.Path} {advice}")
            : text.StartsWith("<"u8) ? new VotableTable(input)
            : text.TrimStart("# "u8).StartsWith("%ECSV"u8) ? EcsvHeader.Open(input, names)
            : OpenText(input, names, mayBeIpac: text is [(byte)'\\' or (byte)'|', ..]);
    }

    private static TableFile OpenText(InputStream input, HashSet<string> names, bool mayBeIpac)
    {
        var lines = new LineBlocks(input);
        return mayBeIpac && !IpacTable.HasBarsInRows(lines) ? new IpacTable(input, lines)
            : MrtHeader.Starts(lines) ? new MrtTable(input, lines, MrtHeader.Read(lines, input))
            : ReadMe.FieldsOf(input.Path) is { } described ? new MrtTable(input, lines, described)
            : CsvHeader.Open(input, lines, names);
    }

    private static string? Foreign(ReadOnlySpan<byte> head)
    {
        const string Formats = "CSV, ECSV, Parquet, FITS, VOTable, IPAC or Avro";
        return head switch
        {
            [] => "is empty. A table needs at least its header.",
            [(byte)'P', (byte)'K', 3, 4, ..] =>
                "is a zip archive or a spreadsheet's workbook. Unpack it, or save the sheet as CSV.",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "is a spreadsheet's workbook. Save the sheet as CSV.",
            [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', ..] or [0xFD, (byte)'7', (byte)'z', ..]
                or [0x28, 0xB5, 0x2F, 0xFD, ..] =>
                "is compressed with bzip2, xz or zstd. Unpack it first; only gzip is read as it is.",
            _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) => "is a tar archive. Unpack it, and give the folder.",
            _ when head.TrimStart(" \t\r\n"u8)
                is [(byte)'{' or (byte)'[', (byte)'"' or (byte)'{' or (byte)'\n' or (byte)'\r', ..] =>
                $"is JSON, which is not read. Save the table as {Formats}.",
            _ when head.Contains((byte)0) => $"is not a table in a known format, or is damaged. Expected {Formats}.",
            _ => null,
        };
    }
}
