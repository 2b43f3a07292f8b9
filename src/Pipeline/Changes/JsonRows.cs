using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Rows of the result as JSON, with the digits of the CSV. Identifiers are strings, since many readers keep only 53 bits of a
/// number.
/// </summary>
public static class JsonRows
{
    public static readonly string[] ChangeWords = ["created", "updated", "retired"];

    public static bool IsIdentifier(this Column column) =>
        column.Type == ColumnType.Int64 && column.Name.EndsWith("_id", StringComparison.Ordinal);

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

    public static JsonEncodedText[] NamesOf(TableBatch table) =>
        [.. table.Columns.Select(column => JsonEncodedText.Encode(column.Name))];

    public static void WriteIdentifiers(this Utf8JsonWriter json, string name, ReadOnlySpan<long> ids)
    {
        json.WriteStartArray(name);
        foreach (long id in ids)
        {
            json.WriteStringValue(Text(id));
        }

        json.WriteEndArray();
    }

    /// <summary>A cell of a column of numbers, as the CSV has it. The length is 0 for a null.</summary>
    public static int WriteNumber(this TableBatch table, int c, int row, Span<byte> digits) => table.Columns[c].Type switch
    {
        ColumnType.Float64 => WriteReal(table.Doubles(c)[row], table.Columns[c], digits),
        ColumnType.Float32 => WriteReal(table.Floats(c)[row], table.Columns[c], digits),
        _ => table.Longs(c)[row] is var whole and not TableBatch.NullLong ? NumberWriter.Write(whole, digits) : 0,
    };

    public static void WriteCells(this Utf8JsonWriter json, TableBatch table, JsonEncodedText[] names, int row)
    {
        Span<byte> digits = stackalloc byte[NumberWriter.MaxLength];
        for (int c = 0; c < names.Length; c++)
        {
            var column = table.Columns[c];
            json.WritePropertyName(names[c]);
            if (column.Type == ColumnType.Boolean)
            {
                json.WriteRawValue(table.Bytes(c)[row] switch { 0 => "false", TableBatch.NullFlag => "null", _ => "true" });
            }
            else if (column.Type is ColumnType.Word or ColumnType.Text)
            {
                json.WriteStringValue(column.Type == ColumnType.Word ? column.Words![table.Bytes(c)[row]] : table.Texts(c)[row]);
            }
            else if (table.WriteNumber(c, row, digits) is var length && length > 0
                && (column.IsIdentifier() || (column.IsInteger && Math.Abs(table.Longs(c)[row]) > 1L << 53)))
            {
                json.WriteStringValue(digits[..length]);
            }
            else
            {
                json.WriteRawValue(length > 0 ? digits[..length] : "null"u8, skipInputValidation: true);
            }
        }
    }

    private static int WriteReal<T>(T value, Column column, Span<byte> digits)
        where T : struct, IFloatingPointIeee754<T> =>
            T.IsFinite(value) ? NumberWriter.Write(value, column.Decimals ?? -1, digits) : 0;
}
