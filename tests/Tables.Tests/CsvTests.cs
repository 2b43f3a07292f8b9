using System.Text;

namespace Gaia.Xm.Tables.Tests;

public sealed class CsvTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public void Blocks_are_cut_outside_quotes_and_lines_are_counted_through_them()
    {
        // Several blocks' worth of rows that take two lines each, with a stray quote in a cell and in a comment.
        const int Rows = 60_000;
        var text = new StringBuilder("source_id,size,note\n");
        for (int row = 0; row < Rows; row++)
        {
            text.Append(row).Append(",12\",\"first, \"\"line\"\"\n7,7,second\"\n# one, \"quote\n");
        }

        using var table = TableFile.Open(scratch.Write("notes.csv", text.ToString()));
        int next = 0;
        foreach (var batch in table.Read(table.Choose("source_id", CellKind.Integer), table.Choose("note", CellKind.Text)))
        {
            for (int row = 0; row < batch.Rows; row++, next++)
            {
                Assert.Equal(
                    (next, "first, \"line\"\n7,7,second", $"{table.Path}, line {2 + 3 * next}"),
                    (batch.Longs(0)[row], batch.Text(1, row), batch.Place(row)));
            }
        }

        Assert.Equal(Rows, next);
    }

    [Fact]
    public void Rows_are_written_as_other_tools_expect()
    {
        Column[] columns =
        [
            new("id", ColumnType.Int64), new("a,b", ColumnType.Float64) { Decimals = 2 }, new("epoch", ColumnType.Float64),
            new("low", ColumnType.Boolean),
        ];
        string path = new SampleTable(
            columns, [[4472832130942575872, -0.05, 2016.0, true], [4472832130942575872, 0.125, null, false]]).Write(scratch.Root,
            "Csv");
        Assert.Equal(
            "id,\"a,b\",epoch,low\n4472832130942575872,-0.05,2016.0,true\n4472832130942575872,0.125,,false\n", File.ReadAllText(
                path));
    }

    [Fact]
    public void Text_never_becomes_a_spreadsheets_formula()
    {
        string path = new SampleTable([new("band", ColumnType.Text)], [["=1+1"], ["-A1"], ["-1 2"], [""]])
            .Write(scratch.Root, "Csv");
        Assert.Equal("band\n'=1+1\n'-A1\n-1 2\n\"\"\n", File.ReadAllText(path));
    }

    public void Dispose() => scratch.Dispose();
}
