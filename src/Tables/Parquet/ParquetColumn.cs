using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace Gaia.Xm.Tables;

/// <summary>One column of a row group, handed out in slices.</summary>
internal abstract class ParquetColumn
{
    private const string NoTrailingZeros = "0.#############################", IsoDate = "yyyy-MM-ddTHH:mm:ss.FFFFFFF";

    public static ParquetColumn Read(ParquetRowGroupReader group, DataField field, int count)
    {
        var type = field.ClrType;
        return type == typeof(double) ? Of<double>((column, value) => column.Add(value))
            : type == typeof(float) ? Of<float>((column, value) => column.Add(value))
            : type == typeof(long) ? Of<long>((column, value) => column.Add(value))
            : type == typeof(int) ? Of<int>((column, value) => column.Add((long)value))
            : type == typeof(uint) ? Of<uint>((column, value) => column.Add((long)value))
            : type == typeof(short) ? Of<short>((column, value) => column.Add((long)value))
            : type == typeof(ushort) ? Of<ushort>((column, value) => column.Add((long)value))
            : type == typeof(sbyte) ? Of<sbyte>((column, value) => column.Add((long)value))
            : type == typeof(byte) ? Of<byte>((column, value) => column.Add((long)value))
            : type == typeof(bool) ? Of<bool>((column, value) => column.Add(value))
            : type == typeof(ulong) ? Of<ulong>((column, value) => AddText(column, value, "D"))
            : type == typeof(decimal) ? Of<decimal>((column, value) => AddText(column, value, NoTrailingZeros))
            : type == typeof(DateTime) ? Of<DateTime>((column, value) => AddText(column, value, IsoDate))
            : type == typeof(ReadOnlyMemory<char>) ? Of<ReadOnlyMemory<char>>((column, value) => column.Add(value.Span))
            : type == typeof(ReadOnlyMemory<byte>)
                ? Of<ReadOnlyMemory<byte>>((column, value) => column.Add(value.Span.TrimEnd((byte)0)))
            : throw new InvalidDataException(
                $"the column {field.Name} has the type {type.Name}, where numbers, dates or text are expected");

        ParquetColumn Of<T>(Action<CellColumn, T> add)
            where T : struct => new Typed<T>(group, field, count, add);
    }

    /// <summary>What adds the next so many rows to a batch's column, on any thread.</summary>
    public abstract Action<CellColumn> Next(int rows);

    private static void AddText(CellColumn column, IFormattable value, string format) =>
        column.Add(value.ToString(format, CultureInfo.InvariantCulture));

    /// <summary>
    /// Only the values that are not null are stored. Each entry has a definition level, which is the highest where it has a
    /// value; and in a list a repetition level, which is 0 where a row starts.
    /// </summary>
    private sealed class Typed<T> : ParquetColumn
        where T : struct
    {
        private readonly T[] values;
        private readonly int[]? definitions, repetitions;
        private readonly int defined;
        private readonly Action<CellColumn, T> add;
        private int nextEntry, nextValue;

        public Typed(ParquetRowGroupReader group, DataField field, int count, Action<CellColumn, T> add)
        {
            (this.add, defined, values) = (add, field.MaxDefinitionLevel, new T[count]);
            (definitions, repetitions) = (defined > 0 ? new int[count] : null, field.MaxRepetitionLevel > 0 ? new int[count] : null);
            group.ReadRawAsync(field, values.AsMemory(), Levels(definitions), Levels(repetitions)).AsTask().GetAwaiter().GetResult();
            ParquetFraming.Require(
                repetitions is null || (repetitions[0] == 0 && repetitions.AsSpan().Count(0) == group.RowCount),
                $"the lists of the column {field.Name} are not one a row");

            static Memory<int>? Levels(int[]? levels) => levels is null ? default(Memory<int>?) : levels.AsMemory();
        }

        public override Action<CellColumn> Next(int rows)
        {
            var (entry, value) = (nextEntry, nextValue);
            for (int row = 0; row < rows; row++)
            {
                nextEntry = EndOfRow(nextEntry);
            }

            nextValue += definitions is null ? nextEntry - entry : definitions.AsSpan(entry..nextEntry).Count(defined);
            return column => Add(column, entry, value, rows);
        }

        private int EndOfRow(int entry) =>
            repetitions is null ? entry + 1
            : repetitions.AsSpan(entry + 1).IndexOf(0) is >= 0 and int more ? entry + 1 + more
            : repetitions.Length;

        private void Add(CellColumn column, int entry, int value, int rows)
        {
            for (int row = 0; row < rows; row++)
            {
                var target = repetitions is null ? column : column.BeginArray();
                for (int end = EndOfRow(entry); entry < end; entry++)
                {
                    if (definitions is null || definitions[entry] == defined)
                    {
                        add(target, values[value++]);
                    }
                    else
                    {
                        target.AddNull();
                    }
                }

                if (repetitions is not null)
                {
                    column.EndArray();
                }
            }
        }
    }
}
