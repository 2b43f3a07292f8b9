using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Rows of the result as JSON, with the digits of the CSV. Identifiers are strings, since many readers keep only 53 bits of a number.
/// </summary>
internal static class JsonRows
{
    public static readonly string[] ChangeWords = ["created", "updated", "retired"];

    public static bool IsIdentifier(this Column column) => column.Name.EndsWith("_id", StringComparison.Ordinal);

    public static string Text(long id) => id.ToString(CultureInfo.InvariantCulture);

    /// <summary>The columns of <c>sources</c> for each change.</summary>
    public static TableBatch Table(this ChangeBatch batch, CarriedColumns carried) => carried.Named(
        new ResultTables(withDetections: false, OptionalColumns.None, withDoubt: !batch.IsOfFormat1).Sources(batch.Sources.Span),
        batch.Sources.Span);

    /// <summary>One object a line.</summary>
    public static void WriteLines(ChangeBatch batch, CarriedColumns carried, IBufferWriter<byte> output)
    {
        using var table = batch.Table(carried);
        using var json = new Utf8JsonWriter(output, new() { SkipValidation = true });
        var (names, successors) = (NamesOf(table), 0);
        for (int row = 0; row < table.Rows; row++)
        {
            var change = batch.Changes[row];
            json.WriteStartObject();
            json.WriteNumber("sequence"u8, batch.First + row);
            json.WriteString("change"u8, ChangeWords[(int)change.Kind]);
            if (change.Kind == ChangeKind.Retired)
            {
                json.WriteString("source_id"u8, Text(batch.Sources[row].Source.SourceId));
                json.WriteIdentifiers("successors", batch.Successors.Span[successors..(successors += change.Successors)]);
            }
            else
            {
                json.WriteCells(table, names, row);
            }

            json.WriteEndObject();
            json.Flush();
            json.Reset();
            output.Write("\n"u8);
        }
    }

    public static JsonEncodedText[] NamesOf(TableBatch table) => [.. table.Columns.Select(column => JsonEncodedText.Encode(column.Name))];

    public static void WriteIdentifiers(this Utf8JsonWriter json, string name, ReadOnlySpan<long> ids)
    {
        json.WriteStartArray(name);
        foreach (long id in ids)
        {
            json.WriteStringValue(Text(id));
        }

        json.WriteEndArray();
    }

    public static void WriteCells(this Utf8JsonWriter json, TableBatch table, JsonEncodedText[] names, int row)
    {
        Span<byte> digits = stackalloc byte[NumberWriter.MaxLength];
        for (int c = 0; c < names.Length; c++)
        {
            var column = table.Columns[c];
            json.WritePropertyName(names[c]);
            switch (column.Type)
            {
                case ColumnType.Boolean when table.Bytes(c)[row] != TableBatch.NullFlag:
                    json.WriteBooleanValue(table.Bytes(c)[row] != 0);
                    break;
                case ColumnType.Word or ColumnType.Text:
                    json.WriteStringValue(column.Type == ColumnType.Word ? column.Words![table.Bytes(c)[row]] : table.Texts(c)[row]);
                    break;
                case var _ when column.IsInteger && table.Longs(c)[row] is var whole and not TableBatch.NullLong:
                    if (column.IsIdentifier() || whole is > 1L << 53 or < -(1L << 53))
                    {
                        json.WriteStringValue(digits[..NumberWriter.Write(whole, digits)]);
                    }
                    else
                    {
                        json.WriteNumberValue(whole);
                    }

                    break;
                case ColumnType.Float64 when table.Doubles(c)[row] is var real && double.IsFinite(real):
                    json.WriteRawValue(digits[..NumberWriter.Write(real, column.Decimals ?? -1, digits)], skipInputValidation: true);
                    break;
                case ColumnType.Float32 when table.Floats(c)[row] is var real && float.IsFinite(real):
                    json.WriteRawValue(digits[..NumberWriter.Write(real, column.Decimals ?? -1, digits)], skipInputValidation: true);
                    break;
                default:
                    json.WriteNullValue();
                    break;
            }
        }
    }
}
