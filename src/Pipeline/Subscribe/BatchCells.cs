using Gaia.Xm.Core;
using Gaia.Xm.Ingest;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The names and carried cells of a batch's messages. Each has its own columns, and a segment has one list of them.
/// </summary>
internal sealed class BatchCells
{
    private readonly CarriedInput input = new();

    /// <summary>By identifier and version of the detection, as <see cref="CarriedValues"/> would choose among segments.</summary>
    private readonly Dictionary<(long Id, uint Version), (MessageRows Message, int Row, int[] Numbers)> chosen = [];

    public void Add(MessageRows message)
    {
        int[] numbers = Array.ConvertAll(message.Columns, input.Add);
        foreach (var (row, (content, cells)) in message.Cells.Index().Where(row => row.Item.Cells.Length > 0))
        {
            var key = (message.Rows[row].TransitId, CarriedIntake.VersionOf(message.Rows[row]));
            if (!chosen.TryGetValue(key, out var held) || content < held.Message.Cells[held.Row].Content
                || !(ReferenceEquals(held.Message, message) || message.Rows[row].Has(DetectionTraits.Copy)))
            {
                chosen[key] = (message, row, numbers);
            }
        }
    }

    public CarriedInput For(ReadOnlySpan<Detection> rows)
    {
        var (carried, texts) = (input.Latest = chosen.Count > 0 ? new() : null, new ArraySegment<byte>[input.Columns.Length]);
        foreach (ref readonly var row in carried is null ? [] : rows)
        {
            ulong content = 0;
            if (chosen.TryGetValue((row.TransitId, CarriedIntake.VersionOf(row)), out var held))
            {
                (content, byte[] cells) = held.Message.Cells[held.Row];
                Array.Clear(texts);
                for (int column = 0, start = 0, end;
                    (end = Array.IndexOf(cells, CarriedRows.CellEnd, start)) >= 0; start = end + 1)
                {
                    texts[held.Numbers[column++]] = new(cells, start, end - start);
                }

                foreach (var text in texts)
                {
                    carried!.Bytes.Add(text);
                    carried.Bytes.Add(CarriedRows.CellEnd);
                }
            }

            carried!.Rows.Add(new CarriedRow { Content = content, End = carried.Bytes.Count });
        }

        return input;
    }
}
