using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>Checks, in bounded memory, that an identifier has one name and one set of carried cells.</summary>
internal static class CarriedAudit
{
    /// <summary>Each record's rows, good until the next.</summary>
    public static IEnumerable<CarriedRows> ReadCarried(this ITransport transport, IEnumerable<Batch> records)
    {
        using var bytes = new PooledList<byte>();
        using var rows = new CarriedRows();
        foreach (var record in records)
        {
            transport.Read(record.Address, bytes);
            Carried.Read(new AvroReader(bytes, record), rows);
            yield return rows;
        }
    }

    /// <param name="others">What other segments carry, if they may share an identifier with this one.</param>
    /// <returns>
    /// A hash of the set of rows; the least identifier of two that differ; and whether the others give one other cells.
    /// </returns>
    /// <exception cref="InputException">Two names have one hash.</exception>
    public static (ulong Digest, long? Clash, bool Differs) Check(
        ITransport transport, Carried carried, IEnumerable<Carried> others, Job job)
    {
        if (carried.Records.Length == 0)
        {
            return (0, null, false);
        }

        var (least, greatest) = (carried.Records.Min(record => record.LeastId), carried.Records.Max(record => record.GreatestId));
        Batch[] named = [.. others.SelectMany(old => old.Records).Where(record => record.MayHold(least, greatest))];
        using var spill = new Spill<Entry>(job.ScratchFolder);
        foreach (var (number, rows) in transport.ReadCarried(carried.Records.Concat(named)).Index())
        {
            for (int i = 0; i < rows.Count; i++)
            {
                var row = rows.Rows[i];
                long name = Identifiers.OfName(rows.NameOf(i)) == row.Id ? CellDigest.OfLetters(rows.NameOf(i)) : 0;
                spill.Add(row.Id, new(row.Id, IsOld: number >= carried.Records.Length, row.Content, name, row.MayDiffer));
            }
        }

        var found = Enumerable.Range(0, Spill<Entry>.Buckets).Chunk(64).MapInOrder(job.Threads, buckets => Check(spill, buckets))
            .Aggregate((a, b) =>
                (a.Digest + b.Digest, Census.Least(a.Clash, b.Clash), Census.Least(a.Collision, b.Collision),
                    a.Differs || b.Differs));
        return found.Collision is not { } id
            ? (found.Digest, found.Clash, found.Differs)
            : throw new InputException(
                "The names "
                + $"{string.Join(" and ", NamesOf(id, transport.ReadCarried(carried.Records.Concat(named))))} have the same "
                + $"hash, {id}, and cannot both be identifiers. Change one of them.");
    }

    /// <summary>An identifier as the user gave it, for a message.</summary>
    public static string Spell(ITransport transport, Carried carried, long id) =>
        (id >= Identifiers.LeastOfName && carried.HasNames ? NamesOf(id, transport.ReadCarried(carried.Records)) : [])
            .FirstOrDefault($"{id}");

    private static (ulong Digest, long? Clash, long? Collision, bool Differs) Check(Spill<Entry> spill, int[] buckets)
    {
        (ulong Digest, long? Clash, long? Collision, bool Differs) found = default;
        using var entries = new PooledList<Entry>();
        foreach (int bucket in buckets)
        {
            spill.Read(bucket, entries);
            entries.Span.Sort();
            Entry first = default, previous = default;
            foreach (var entry in entries.Span)
            {
                bool opens = entry.Id != first.Id || first == default;
                first = opens ? entry : first;
                found.Collision = entry.Name == first.Name ? found.Collision : Collision(entry, first, found.Collision);
                found.Differs |= entry.IsOld && !first.IsOld && entry.Content != first.Content;
                if (!entry.IsOld && (opens || entry.Content != previous.Content))
                {
                    found.Digest += Hashing.Mix(Hashing.Mix(entry.Id) + entry.Content);
                    found.Clash = opens || entry.MayDiffer || first.MayDiffer ? found.Clash : Census.Least(found.Clash, entry.Id);
                }

                previous = entry;
            }
        }

        return found;

        static long? Collision(Entry a, Entry b, long? known) => a.Name != 0 && b.Name != 0 ? Census.Least(known, a.Id) : known;
    }

    private static IEnumerable<string> NamesOf(long id, IEnumerable<CarriedRows> records) => records
        .SelectMany(rows => Enumerable.Range(0, rows.Count).Where(row => rows.Rows[row].Id == id)
            .Select(row => $"'{TextEncoding.Excerpt(Encoding.UTF8.GetString(rows.NameOf(row)))}'"))
        .Distinct().Take(2);

    /// <param name="Name">A second hash of the name, where the identifier is its first; else 0.</param>
    private readonly record struct Entry(long Id, bool IsOld, ulong Content, long Name, bool MayDiffer) : IComparable<Entry>
    {
        public int CompareTo(Entry other) =>
            Id != other.Id ? Id.CompareTo(other.Id) : IsOld != other.IsOld
                ? IsOld.CompareTo(other.IsOld)
                : Content.CompareTo(other.Content);
    }
}
