using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Rows, each with its time window or cell.</summary>
public sealed class KeyedRows<T>(PooledList<T> rows) : IDisposable
    where T : unmanaged
{
    public KeyedRows(int capacity = 0)
        : this(new PooledList<T>(capacity))
    {
    }

    public PooledList<T> Rows { get; } = rows;

    public PooledList<int> Keys { get; } = new();

    public int Count => Rows.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int key, in T row)
    {
        Keys.Add(key);
        Rows.Add(row);
    }

    public void Add(int key, ReadOnlySpan<T> more)
    {
        Keys.Extend(more.Length).Fill(key);
        Rows.Add(more);
    }

    public void Clear()
    {
        Rows.Clear();
        Keys.Clear();
    }

    public void Dispose()
    {
        Rows.Dispose();
        Keys.Dispose();
    }
}

/// <summary>
/// The record of every data topic but <c>solutions</c>: the rows of a run of keys, so that a thin sky shares messages.
/// </summary>
public static class KeyedRecord
{
    public static void Write<T>(AvroWalker avro, Layout<T> layout, ReadOnlySpan<KeyRun> runs, ReadOnlySpan<T> rows)
        where T : unmanaged
    {
        avro.Format();
        avro.Rows("keys", RowLayouts.KeyRuns, runs, "The time window or cell of each row.");
        avro.Rows("values", layout, rows, "The rows, by key.");
    }

    /// <summary>Adds how many rows each key has, and decodes none of them.</summary>
    public static void ReadKeys(AvroReader avro, PooledList<KeyRun> runs)
    {
        avro.Format();
        avro.AddRows(RowLayouts.KeyRuns, runs);
    }

    /// <summary>Adds the rows whose keys are wanted, and decodes no others.</summary>
    public static void Read<T>(AvroReader avro, Layout<T> layout, KeySet wanted, KeyedRows<T> into)
        where T : unmanaged
    {
        using var runs = new PooledList<KeyRun>();
        ReadKeys(avro, runs);
        int count = avro.RowCount(), columns = avro.Position, row = 0, taken = 0;
        foreach (var run in runs.Span)
        {
            if (run.Rows <= 0 || run.Rows > count - row)
            {
                throw avro.Damaged();
            }

            if (wanted.Contains(run.Key))
            {
                into.Keys.Extend(run.Rows).Fill(run.Key);
                taken += run.Rows;
            }
            else
            {
                Decode();
            }

            row += run.Rows;
        }

        Decode();
        if (row != count)
        {
            throw avro.Damaged();
        }

        void Decode()
        {
            if (taken > 0)
            {
                avro.Position = columns;
                avro.Rows(layout, count, row - taken, MemoryMarshal.AsBytes(into.Rows.Extend(taken)));
                taken = 0;
            }
        }
    }
}
