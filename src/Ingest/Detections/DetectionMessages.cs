using System.Runtime.CompilerServices;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>What one message gave.</summary>
public sealed record MessageRows(Detection[] Rows, OptionalColumns Present, string Profile, IReadOnlyList<string> Warnings)
{
    /// <summary>Those of its names and carried cells; none if it has none.</summary>
    public CarriedColumn[] Columns { get; init; } = [];

    /// <summary>Row for row, as in <see cref="CarriedRows"/>.</summary>
    public (ulong Content, byte[] Cells)[] Cells { get; init; } = [];
}

/// <summary>Reads each message of a topic as a file of its own would be read.</summary>
/// <param name="carry">The headers to bring through to the result.</param>
/// <param name="schemaOf">Gives the text of a schema that a message names.</param>
/// <param name="profileMet">May refuse a profile that a message's columns bring.</param>
public sealed class DetectionMessages(InputLayout layout, string[] carry, Func<int, string> schemaOf, Action<string> profileMet)
{
    private readonly MessageForms forms = new(schemaOf);
    private readonly ConditionalWeakTable<MessageTable, Reading> readings = [];

    /// <exception cref="InputException">The message is refused.</exception>
    public MessageRows Read(byte[] message)
    {
        try
        {
            var (reader, profile, input, declared) = readings.GetValue(forms.Open(message), ReadingOf);
            input.Reset(declared);
            using var cells = reader.Blocks().Single()();
            var batch = reader.Convert(cells);
            using var rows = batch.Rows;
            using var carried = batch.Carried;
            if (2 * batch.InvalidRows > rows.Count)
            {
                throw new InputException(batch.FirstInvalid!);
            }

            var read = new MessageRows(rows.Span.ToArray(), batch.Present, profile, batch.Warnings);
            return carried is null ? read : read with
            {
                Columns = input.Columns,
                Cells = [.. Enumerable.Range(0, carried.Count)
                    .Select(row => (carried.Rows[row].Content, carried.CellsOf(row).ToArray()))],
            };
        }
        catch (InvalidDataException damage)
        {
            throw new InputException($"{MessageTable.Name} is damaged: {damage.Message.TrimEnd('.')}.", damage);
        }
    }

    private Reading ReadingOf(MessageTable table)
    {
        var (headers, input) = (layout.HeadersOf(table), new CarriedInput(carry, []));
        var reader = new DetectionReader(headers, new(), input, isLast: false);
        profileMet(headers.Profile);
        return new(reader, headers.Profile, input, input.Columns);
    }

    private sealed record Reading(DetectionReader Reader, string Profile, CarriedInput Input, CarriedColumn[] Declared);
}
