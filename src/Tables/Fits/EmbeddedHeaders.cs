using System.Text;

namespace Gaia.Xm.Tables;

/// <summary>What astropy and STILTS keep in a FITS file that its keywords cannot say: the frames and epochs of columns.</summary>
internal static class EmbeddedHeaders
{
    private const string Begin = "--BEGIN-ASTROPY-SERIALIZED-COLUMNS--", End = "--END-ASTROPY-SERIALIZED-COLUMNS--";

    public static List<InputColumn> Complete(List<InputColumn> columns, FitsHeader header, string path)
    {
        var embedded = OfAstropy(header, path).Concat(OfStilts(path)).ToLookup(column => column.Name);
        return columns.ConvertAll(column => embedded[column.Name].FirstOrDefault() is { } more
            ? column with { Frame = more.Frame ?? column.Frame, TimeOriginJd = column.TimeOriginJd ?? more.TimeOriginJd }
            : column);
    }

    /// <summary>YAML in COMMENT cards. A card that is full ends in a backslash, and its line goes on in the next.</summary>
    private static List<InputColumn> OfAstropy(FitsHeader header, string path)
    {
        var yaml = new StringBuilder();
        foreach (string card in header.Comments.SkipWhile(card => card != Begin).Skip(1).TakeWhile(card => card != End))
        {
            yaml.Append(card.Length == 71 && card[^1] == '\\' ? card[..^1] : card + "\n");
        }

        return yaml.Length == 0 ? [] : YamlColumns.Read(EcsvHeader.Parse(yaml.ToString(), path), path);
    }

    /// <summary>In "FITS-plus", the primary array is the text of a VOTable's header.</summary>
    private static List<InputColumn> OfStilts(string path)
    {
        using var input = new InputStream(path);
        if (FitsHeader.Read(input) is not { DataBytes: > 0 and <= Limits.HeaderBytes } primary || primary["VOTMETA"] != "T")
        {
            return [];
        }

        byte[] text = new byte[primary.DataBytes];
        using var xml = new GuardedXml(new MemoryStream(text, 0, input.Fill(text)), path);
        return VotableHeader.Read(xml, path, []).Fields.ConvertAll(field => field.About);
    }
}
