using System.Globalization;

namespace Gaia.Xm.Tables.Tests;

/// <summary>A table in memory. A cell is a long, double, float, bool or string, or null.</summary>
internal sealed record SampleTable(IReadOnlyList<Column> Columns, List<object[]> Rows)
{
    private static readonly string[] Words = ["new", "persisting", "merged"];
    private static readonly string[] Texts =
        ["a,b", "say \"hi\"", "two\nlines", "#first", "<&>", "12\"", "x;y|z", "null", "-1 2", "plain"];

    public static TheoryData<string> Formats => [.. Enum.GetNames<TableFormat>()];

    /// <summary>Like <c>sources</c>, with a column of every type.</summary>
    public static SampleTable Sources(int rows, int seed = 1) => Filled(
        [
            new("source_id", ColumnType.Int64)
            {
                Description = "The source's <identifier> & " + new string('x', 150),
                Ucd = "meta.id;meta.main",
            },
            new("ra", ColumnType.Float64) { Unit = "deg", Ucd = "pos.eq.ra" },
            new("dec", ColumnType.Float64) { Unit = "deg", Ucd = "pos.eq.dec" },
            new("pmra", ColumnType.Float64) { Unit = "mas/yr", Decimals = 3, Description = "Motion: \"times\" cos dec" },
            new("mag", ColumnType.Float32) { Unit = "mag" },
            new("parent", ColumnType.Int64) { Nullable = true },
            new("flag", ColumnType.Boolean),
            new("status", ColumnType.Word) { Words = Words },
        ],
        rows,
        new Random(seed));

    public static SampleTable Random(int seed)
    {
        var random = new Random(seed);
        ColumnType[] types = [.. Enum.GetValues<ColumnType>().Except([ColumnType.Int32, ColumnType.Int16])];
        var columns = Enumerable.Range(0, random.Next(1, 12)).Select(i => types[random.Next(types.Length)]).Select((type, i) =>
            new Column($"c{i}", type)
            {
                Nullable = true,
                Words = type == ColumnType.Word ? Words : null,
                MaxLength = 12,
                Decimals = random.Next(2) == 0 ? random.Next(1, 10) : null,
            });
        Column[] keys = [new("source_id", ColumnType.Int64), new("ra", ColumnType.Float64), new("dec", ColumnType.Float64)];
        return Filled([.. keys, .. columns], random.Next(4) == 0 ? random.Next(2) : random.Next(200), random);
    }

    /// <summary>Cells as text that differs whenever their values do.</summary>
    public static string Show(IEnumerable<object> cells) => string.Join('\t', cells.Select(cell => cell switch
    {
        null or DBNull => "",
        bool flag => flag ? "1" : "0",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
    }));

    public List<string> Shown() => Rows.ConvertAll(Show);

    public string Write(string folder, string format, int batchRows = 50)
    {
        Directory.CreateDirectory(folder);
        Write(TableWriter.Create(folder, "sample", Enum.Parse<TableFormat>(format), Columns), batchRows);
        return TableFile.Find(folder, "sample");
    }

    public void Write(TableWriter writer, int batchRows)
    {
        using (writer)
        {
            foreach (var rows in Rows.Chunk(batchRows))
            {
                using var batch = new TableBatch(Columns, rows.Length);
                for (int row = 0; row < rows.Length; row++)
                {
                    for (int c = 0; c < Columns.Count; c++)
                    {
                        Set(batch, c, row, rows[row][c]);
                    }
                }

                writer.Write(writer.Encode(batch));
            }

            writer.Complete();
        }
    }

    /// <summary>This table's columns from a file, in the form of <see cref="Shown"/>.</summary>
    public List<string> ReadFrom(string path)
    {
        using var table = TableFile.Open(path);
        var rows = new List<string>();
        foreach (var batch in table.Read([.. Columns.Select(column => table.Choose(column.Name, KindOf(column.Type)))]))
        {
            rows.AddRange(
                Enumerable.Range(0, batch.Rows)
                    .Select(row => Show(Columns.Select((column, c) => Get(batch, column.Type, c, row)))));
        }

        return rows;
    }

    private static CellKind KindOf(ColumnType type) => type switch
    {
        ColumnType.Int64 => CellKind.Integer,
        ColumnType.Float64 or ColumnType.Float32 => CellKind.Real,
        ColumnType.Boolean => CellKind.Flag,
        _ => CellKind.Text,
    };

    private static object Get(CellBatch batch, ColumnType type, int c, int row) => KindOf(type) switch
    {
        CellKind.Integer => batch.Longs(c)[row] == TableBatch.NullLong ? null : batch.Longs(c)[row],
        CellKind.Text => batch.Text(c, row),
        _ when double.IsNaN(batch.Doubles(c)[row]) => null,
        _ when type == ColumnType.Float32 => (float)batch.Doubles(c)[row],
        _ => batch.Doubles(c)[row],
    };

    private static void Set(TableBatch batch, int c, int row, object cell) => _ = batch.Columns[c].Type switch
    {
        ColumnType.Int64 => batch.Longs(c)[row] = (long?)cell ?? TableBatch.NullLong,
        ColumnType.Float64 => batch.Doubles(c)[row] = (double?)cell ?? double.NaN,
        ColumnType.Float32 => batch.Floats(c)[row] = (float?)cell ?? float.NaN,
        ColumnType.Boolean => batch.Bytes(c)[row] = (byte)((bool)cell ? 1 : 0),
        ColumnType.Word => batch.Bytes(c)[row] = (byte)Array.IndexOf(Words, cell),
        _ => (object)(batch.Texts(c)[row] = (string)cell),
    };

    private static SampleTable Filled(Column[] columns, int rows, Random random) =>
        new(columns, [.. Enumerable.Range(0, rows).Select(row => columns.Select(column => Cell(column, row, random)).ToArray())]);

    private static object Cell(Column column, int row, Random random) => column switch
    {
        { Name: "source_id" } => 4472832130942575872 + row,
        { Name: "ra" } => 360 * random.NextDouble(),
        { Name: "dec" } => 180 * random.NextDouble() - 90,
        { Type: ColumnType.Boolean } => random.Next(2) == 0,
        { Type: ColumnType.Word } => Words[random.Next(Words.Length)],
        { Type: ColumnType.Text } => Texts[random.Next(Texts.Length)],
        _ when random.Next(5) == 0 => null,
        { Type: ColumnType.Int64 } =>
            random.Next(3) == 0 ? long.MaxValue : random.NextInt64(-long.MaxValue, long.MaxValue) >> random.Next(64),
        { Type: ColumnType.Float32 } => (float)Real(column, random),
        _ => Real(column, random),
    };

    private static double Real(Column column, Random random) => column.Decimals is { } places
        ? Math.Round(2000 * random.NextDouble() - 1000, places) + 0.0
        : (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20));
}
