using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>What is carried for some detections or sources, read from the records of their cells.</summary>
internal sealed class CarriedValues : IDisposable
{
    private readonly KeyIndex index = new();
    private readonly PooledList<Wanted> wanted = new();
    private readonly PooledList<byte> bytes = new();
    private readonly HashSet<int> cells = [];

    public CarriedValues() => index.Reset(0);

    public void Want(ReadOnlySpan<Detection> rows)
    {
        foreach (ref readonly var row in rows)
        {
            Want(row.TransitId, Stages.CellOf(row), CarriedIntake.VersionOf(row), row.Has(DetectionTraits.Copy));
        }
    }

    public void Want(ReadOnlySpan<Source> rows)
    {
        foreach (ref readonly var row in rows)
        {
            Want(row.SourceId, CatalogueIntake.HomeOf(row), 0, isCopy: false);
        }
    }

    /// <param name="sets">A later one outranks an earlier, as in <see cref="CurrentRows"/>.</param>
    public void Read(ITransport transport, IReadOnlyList<Carried> sets)
    {
        var keys = KeySet.Of(cells.Select(cell => new KeyRange(cell, cell)));
        for (int set = 0; set < sets.Count; set++)
        {
            foreach (var rows in transport.ReadCarried(sets[set].Records.Overlapping(keys)))
            {
                for (int row = 0; row < rows.Count; row++)
                {
                    if (index.Find(rows.Rows[row].Id) is var at and not KeyIndex.Absent)
                    {
                        Offer(ref wanted[at], set, rows.Rows[row], rows.CellsOf(row));
                    }
                }
            }
        }
    }

    /// <summary>Empty if nothing is carried for it.</summary>
    /// <param name="set">The one whose columns the cells follow.</param>
    public ReadOnlySpan<byte> CellsOf(long id, out int set)
    {
        var found = index.Find(id) is var at and not KeyIndex.Absent ? wanted[at] : default;
        set = found.Set;
        return bytes.Span.Slice(found.Start, found.Length);
    }

    public string? NameOf(long id) => CellsOf(id, out _) is var all && all.IndexOf(CarriedRows.CellEnd) is > 0 and int end
        ? Encoding.UTF8.GetString(all[..end])
        : null;

    public void Dispose() => Disposal.DisposeAll(index, wanted, bytes);

    private void Want(long id, int cell, uint version, bool isCopy)
    {
        index.Entry(id) = wanted.Count;
        wanted.Add(new Wanted { Version = version, IsCopy = isCopy });
        cells.Add(cell);
    }

    private void Offer(ref Wanted held, int set, in CarriedRow row, ReadOnlySpan<byte> text)
    {
        if (row.Version == held.Version && (held.Length == 0 || (set > held.Set && !held.IsCopy) || row.Content < held.Content))
        {
            if (text.Length > held.Length)
            {
                held.Start = bytes.Count;
                bytes.Extend(text.Length);
            }

            (held.Set, held.Content, held.Length) = (set, row.Content, text.Length);
            text.CopyTo(bytes.Span[held.Start..]);
        }
    }

    private struct Wanted
    {
        public ulong Content;
        public uint Version;
        public int Set, Start, Length;
        public bool IsCopy;
    }
}
