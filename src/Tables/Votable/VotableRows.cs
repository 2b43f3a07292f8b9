using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The rows in the base64 STREAM of a BINARY or BINARY2 element (VOTable 1.4, Sects. 5.3 and 5.4).</summary>
internal sealed class VotableRows : IDisposable
{
    private readonly GuardedXml xml;
    private readonly InputStream input;
    private readonly (BinaryField Field, long Step)[] fields;
    private readonly int depth;
    private readonly byte[] nullFlags;
    private readonly char[] chunk = new char[1 << 16];
    private readonly PooledList<byte> base64 = new(), bytes = new();
    private int at;
    private long row;

    /// <param name="flagged">Each row starts with a bit for each field, set where it is null: BINARY2.</param>
    public VotableRows(GuardedXml xml, List<VotableField> declared, bool flagged, InputStream input)
    {
        (this.xml, this.input, nullFlags) = (xml, input, new byte[flagged ? (declared.Count + 7) / 8 : 0]);
        fields = [.. declared.Select(field => field.Binary()
            ?? throw input.Damaged($"the FIELD {TextEncoding.Excerpt(field.About.Name)} has no valid datatype and arraysize"))];
        if (!xml.NextElement(xml.Depth) || xml["href"] is not null || xml["encoding"] != "base64")
        {
            throw new InputException(
                $"{input.Path} has no base64 STREAM of rows. A reference to data elsewhere is never followed: "
                + "save the table with its rows inline.");
        }

        depth = fields.Any(field => field.Field.Count != 0) ? xml.Depth : throw input.Damaged("its rows are empty");
    }

    public bool ReadRow(CellBatch batch, CellColumn[][] targets)
    {
        if (!Has(1))
        {
            return false;
        }

        row++;
        Take(nullFlags.Length).CopyTo(nullFlags);
        for (int i = 0; i < fields.Length; i++)
        {
            var (field, step) = fields[i];
            var cell = Take(field.BytesOf(field.Count >= 0 ? field.Count : step * BinaryPrimitives.ReadUInt32BigEndian(Take(4))));
            foreach (var column in targets[i])
            {
                field.Decode(nullFlags.Length > 0 && (nullFlags[i / 8] & (0x80 >> (i % 8))) != 0 ? [] : cell, column);
            }
        }

        batch.EndRow(row);
        return true;
    }

    public void Dispose()
    {
        base64.Dispose();
        bytes.Dispose();
    }

    private static void DropFirst(PooledList<byte> list, int count)
    {
        list.Span[count..].CopyTo(list.Span);
        list.Resize(list.Count - count);
    }

    private ReadOnlySpan<byte> Take(long count)
    {
        Limits.Check(count, Limits.LineBytes, input.Path, "bytes in a row");
        if (!Has((int)count))
        {
            throw input.CutShort($"its STREAM ends within row {row}");
        }

        at += (int)count;
        return bytes.Span[(at - (int)count)..at];
    }

    private bool Has(int count)
    {
        while (bytes.Count - at < count)
        {
            int read = xml.ReadText(chunk, depth);
            if (read == 0)
            {
                return base64.Count == 0 ? false : throw input.CutShort("its STREAM ends within a group of base64");
            }

            DropFirst(bytes, at);
            at = 0;
            foreach (char letter in chunk.AsSpan(0, read))
            {
                if (letter > ' ')
                {
                    base64.Add((byte)Math.Min(letter, (char)0xFF));
                }
            }

            int whole = base64.Count / 4 * 4, start = bytes.Count;
            if (Base64.DecodeFromUtf8(base64.Span[..whole], bytes.Extend(whole), out _, out int written) != OperationStatus.Done)
            {
                throw input.Damaged("its STREAM is not base64");
            }

            bytes.Resize(start + written);
            DropFirst(base64, whole);
        }

        return true;
    }
}
