using System.Text.RegularExpressions;

namespace Gaia.Xm.Tables;

/// <summary>A file in folders named KEY=VALUE, as Hive, Spark and pandas cut a table. Each is a column of one value.</summary>
internal sealed partial class HiveTable : WrappedTable
{
    private const string Null = "__HIVE_DEFAULT_PARTITION__";

    private readonly List<(InputColumn Column, string Value)> keys;

    private HiveTable(TableFile inner, List<(InputColumn Column, string Value)> keys)
        : base(inner) => (this.keys, Columns) = (keys, [.. inner.Columns, .. keys.Select(key => key.Column)]);

    public override IReadOnlyList<InputColumn> Columns { get; }

    public static TableFile IfPartitioned(TableFile table)
    {
        var keys = System.IO.Path.GetFullPath(table.Path).Split(System.IO.Path.DirectorySeparatorChar).Reverse().Skip(1)
            .Select(folder => Partition().Match(folder)).TakeWhile(match => match.Success)
            .Select(match => (Column: new InputColumn(match.Groups[1].Value), match.Groups[2].Value))
            .Where(key => !key.Column.IsBookkeeping && !table.Has(key.Column.Name)).DistinctBy(key => key.Column.Name).ToList();
        return keys.Count > 0 ? new HiveTable(table, keys) : table;
    }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        int stored = Inner.Columns.Count;
        foreach (var decode in Inner.Blocks([.. choices.Where(choice => choice.Index < stored)]))
        {
            yield return () =>
            {
                var batch = decode();
                var read = new Queue<CellColumn>(batch.Columns);
                batch.Columns =
                    [.. choices.Select(choice => choice.Index < stored ? read.Dequeue() : Constant(choice, batch.Rows))];
                batch.File = this;
                return batch;
            };
        }
    }

    [GeneratedRegex(@"^([A-Za-z_][\w.]*)=(.*)$")]
    private static partial Regex Partition();

    private CellColumn Constant(ColumnChoice choice, int rows)
    {
        string value = keys[choice.Index - Inner.Columns.Count].Value;
        using var one = new CellColumn(Path, choice, 1);
        one.Add(value == Null ? "" : Uri.UnescapeDataString(value));
        var column = new CellColumn(Path, choice, rows);
        for (int row = 0; row < rows; row++)
        {
            column.AddFrom(one, 0);
        }

        return column;
    }
}
