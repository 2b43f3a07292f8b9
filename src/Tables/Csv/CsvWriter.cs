using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>CSV as in RFC 4180, with LF line ends; or, after a header of comments, the body of an ECSV file.</summary>
internal sealed class CsvWriter : TableWriter
{
    private static readonly SearchValues<char> Special = SearchValues.Create(",\"\r\n#;\t|");

    private readonly FileStream file;
    private readonly (ColumnType Type, int Decimals, byte[][] Words)[] cells;
    private readonly int longestRow;

    public CsvWriter(string path, IReadOnlyList<Column> columns, string? ecsvHeader = null)
    {
        string[] flags = ecsvHeader is null ? ["false", "true"] : ["False", "True"];
        cells = [.. columns.Select(column => (column.Type, column.Decimals ?? -1, (column.Words ?? flags).Select(Quoted).ToArray()))];
        longestRow = cells.Sum(cell => 1 + NumberWriter.MaxLength + cell.Words.Select(word => word.Length).DefaultIfEmpty().Max());
        file = File.Create(path);
        file.Write(Encoding.UTF8.GetBytes(ecsvHeader + string.Join(',', columns.Select(column => Quote(column.Name))) + "\n"));
    }

    public override EncodedBatch Encode(TableBatch batch)
    {
        var bytes = new PooledList<byte>(batch.Rows * 12 * cells.Length);
        var above = new (int Start, int Length)[cells.Length];
        for (int row = 0; row < batch.Rows; row++)
        {
            EncodeRow(batch, row, bytes, above);
        }

        return new(bytes, batch.Rows);
    }

    public override void Complete() => file.Flush();

    public override void Dispose() => file.Dispose();

    protected override void Append(ReadOnlySpan<byte> bytes, int rows) => file.Write(bytes);

    private static byte[] Quoted(string text) => Encoding.UTF8.GetBytes(Quote(text));

    /// <summary>A spreadsheet would run a user's text such as =A1 as a formula. Numbers with a sign are left alone.</summary>
    private static string Defused(string text) =>
        text is ['=' or '@', ..] || (text is ['+' or '-', ..] && text.Any(char.IsLetter)) ? $"'{text}" : text;

    private static string Quote(string text) =>
        text.AsSpan().ContainsAny(Special) || text.AsSpan().Trim().Length != text.Length
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;

    /// <param name="above">
    /// Where each integer of the row above lies: an identifier that repeats is copied, not formatted again.
    /// </param>
    private void EncodeRow(TableBatch batch, int row, PooledList<byte> bytes, (int Start, int Length)[] above)
    {
        int start = bytes.Count, at = start;
        var text = bytes.Resize(at + longestRow);
        for (int c = 0; c < cells.Length; c++)
        {
            ref var cell = ref cells[c];
            switch (cell.Type)
            {
                case ColumnType.Int64:
                    var values = batch.Longs(c);
                    if (row > 0 && values[row] == values[row - 1])
                    {
                        text.Slice(above[c].Start, above[c].Length).CopyTo(text[at..]);
                    }
                    else
                    {
                        above[c] = (at, values[row] == TableBatch.NullLong ? 0 : NumberWriter.Write(values[row], text[at..]));
                    }

                    at += above[c].Length;
                    break;
                case ColumnType.Float64:
                    at += NumberWriter.Write(batch.Doubles(c)[row], cell.Decimals, text[at..]);
                    break;
                case ColumnType.Float32:
                    at += NumberWriter.Write(batch.Floats(c)[row], cell.Decimals, text[at..]);
                    break;
                case ColumnType.Text:
                    string quoted = Quote(Defused(batch.Texts(c)[row] ?? ""));
                    text = bytes.Resize(text.Length + 3 * quoted.Length);
                    at += Encoding.UTF8.GetBytes(quoted, text[at..]);
                    break;
                default:
                    byte[] word = cell.Words[batch.Bytes(c)[row]];
                    word.CopyTo(text[at..]);
                    at += word.Length;
                    break;
            }

            text[at++] = (byte)',';
        }

        if (at == start + 1)
        {
            // A lone empty cell would be a blank line, which readers skip.
            "\"\""u8.CopyTo(text[start..]);
            at += 2;
        }

        text[at - 1] = (byte)'\n';
        bytes.Resize(at);
    }
}
