using System.Collections;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Pairs the sources before a round with those after it, by identifier, and keeps a bit or two for each, by its place in its
/// stream. Rows are compared by a hash of what <c>sources</c> shows of them, so a change below a column's last digit is none.
/// </summary>
internal sealed class SourceComparison
{
    private static readonly ResultTables Tables = new(withDetections: false, OptionalColumns.None, withDoubt: true);

    private readonly BitArray survives, existed, isSame;

    public SourceComparison(RoundOutcome round, Job job)
    {
        using var spill = new Spill<Row>(job.ScratchFolder);
        int before = Add(round.Before(), isOld: true), after = Add(round.After(), isOld: false);
        (survives, existed, isSame) = (new(before), new(after), new(after));
        using var rows = new PooledList<Row>();
        using var old = new KeyIndex();
        for (int bucket = 0; bucket < Spill<Row>.Buckets; bucket++)
        {
            spill.Read(bucket, rows);
            old.Reset(rows.Count);
            for (int i = 0; i < rows.Count; i++)
            {
                if (rows[i].IsOld)
                {
                    old.Entry(rows[i].Id) = i;
                }
                else if (old.Find(rows[i].Id) is var was and not KeyIndex.Absent)
                {
                    survives[rows[was].Ordinal] = existed[rows[i].Ordinal] = true;
                    isSame[rows[i].Ordinal] = rows[was].Hash == rows[i].Hash;
                }
            }
        }

        int Add(IEnumerable<Solution> solutions, bool isOld)
        {
            int ordinal = 0;
            using var hashes = new PooledList<ulong>();
            foreach (var solution in solutions)
            {
                job.Cancellation.ThrowIfCancellationRequested();
                Hash(solution.Sources.Span, hashes.Reset(solution.Sources.Count, 0));
                for (int i = 0; i < hashes.Count; i++)
                {
                    long id = solution.Sources[i].Source.SourceId;
                    spill.Add(id, new(id, hashes[i], ordinal++, isOld));
                }
            }

            return ordinal;
        }
    }

    public bool AnyRetired => !survives.HasAllSet();

    public bool IsRetired(int ordinalBefore) => !survives[ordinalBefore];

    /// <summary>Null if the row is as it was.</summary>
    public ChangeKind? ChangeOf(int ordinalAfter) =>
        isSame[ordinalAfter] ? null : existed[ordinalAfter] ? ChangeKind.Updated : ChangeKind.Created;

    private static void Hash(ReadOnlySpan<SolvedSource> sources, Span<ulong> hashes)
    {
        using var table = Tables.Sources(sources);
        for (int column = 0; column < table.Columns.Count; column++)
        {
            var type = table.Columns[column].Type;
            for (int row = 0; row < hashes.Length; row++)
            {
                hashes[row] = Hashing.Mix(hashes[row] ^ type switch
                {
                    ColumnType.Int64 => (ulong)table.Longs(column)[row],
                    ColumnType.Float64 => Bits(table.Doubles(column)[row]),
                    ColumnType.Float32 => Bits(table.Floats(column)[row]),
                    ColumnType.Text => (ulong)string.GetHashCode(table.Texts(column)[row]),
                    _ => table.Bytes(column)[row],
                });
            }
        }

        // Every NaN is written alike, and so are both zeros.
        static ulong Bits(double value) => double.IsNaN(value) ? 1 : value == 0 ? 0 : BitConverter.DoubleToUInt64Bits(value);
    }

    private readonly record struct Row(long Id, ulong Hash, int Ordinal, bool IsOld);
}
