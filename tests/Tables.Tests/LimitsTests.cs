namespace Gaia.Xm.Tables.Tests;

public sealed class LimitsTests : IDisposable
{
    private const string Fields = """<FIELD name="ra" datatype="double"/>""";

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("", "x", 5_000_000, "", "bytes in a line")]
    [InlineData("ra,dec\n1,2\n", "1", 5_000_000, ",2\n", "bytes in a line")]
    [InlineData("ra,dec\n1,\"", "2,3\n", 1_500_000, "", "is a quote left open?")]
    [InlineData("ra", ",c", 10_001, "\n", "10000 columns")]
    [InlineData(
        "", "# a long comment, which is repeated until there is a great deal more of it than any header needs\n",
        200_000, "ra\n", "bytes of header")]
    [InlineData("# %ECSV 1.0\n# ---\n# meta: ", "[", 500, "\nra\n", "levels of nesting")]
    [InlineData("Byte-by-byte Description of file:\n", "1-2 I2 deg ra A column\n", 10_001, "", "10000 columns")]
    [InlineData(
        "Byte-by-byte Description of file:\n1-2 I2 deg ra\n--------------------\n1\n",
        "1", 5_000_000, "\n", "bytes in a line")]
    [InlineData(
        "Byte-by-byte Description of file:\n", "1-2 I2 deg ra\n", 20, "--------------------\n",
        "columns in the same bytes")]
    [InlineData("ra  dec\n 1    2\n", " ", 5_000_000, "2\n", "bytes in a line")]
    [InlineData("<VOTABLE>", "<RESOURCE>", 500, "", "levels of nesting")]
    [InlineData("<VOTABLE><TABLE>", Fields, 10_001, "", "10000 columns")]
    [InlineData("<VOTABLE><INFO value='", "0123456789", 1_700_000, "", "bytes of header")]
    [InlineData($"<VOTABLE><TABLE>{Fields}<DATA><TABLEDATA><TR><TD>", "1", 5_000_000, "", "bytes in a row")]
    public void Beyond_a_limit_the_file_is_refused_with_the_limit_named(
        string start, string repeated, int times, string end, string limit) =>
        Assert.Contains(
            limit, RefusalOf(start + string.Concat(Enumerable.Repeat(repeated, times)) + end), StringComparison.Ordinal);

    [Theory]
    [InlineData("\"12.5\"")]
    [InlineData("SYSTEM \"value.txt\"")]
    public void An_XML_entity_is_never_resolved(string definition)
    {
        string url = new Uri(scratch.Write("value.txt", "12.5")).AbsoluteUri;
        string refusal = RefusalOf(
            $"<!DOCTYPE VOTABLE [<!ENTITY v {definition.Replace("value.txt", url, StringComparison.Ordinal)}>]>"
            + $"<VOTABLE><TABLE>{Fields}<DATA><TABLEDATA><TR><TD>&v;</TD></TR></TABLEDATA></DATA></TABLE></VOTABLE>");
        Assert.Contains("entities are never resolved", refusal, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stream_elsewhere_is_never_followed()
    {
        string url = new Uri(scratch.Write("rows.b64", "QCkAAAAAAAA=")).AbsoluteUri;
        string refusal = RefusalOf(
            $"<VOTABLE><TABLE>{Fields}<DATA><BINARY><STREAM encoding='base64' href='{url}'/></BINARY></DATA></TABLE></VOTABLE>");
        Assert.Contains("never followed", refusal, StringComparison.Ordinal);
    }

    [Fact]
    public void An_old_VOTable_that_names_its_DTD_is_read_without_it() => Assert.Equal(
        ["12.5"],
        Read(
            $"<!DOCTYPE VOTABLE SYSTEM 'absent.dtd'><VOTABLE><TABLE>{Fields}"
                + "<DATA><TABLEDATA><TR><TD>12.5</TD></TR></TABLEDATA></DATA></TABLE></VOTABLE>"));

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("1,2\n3,4\n", "has no header")]
    [InlineData("PK\u0003\u0004 sheet", "save the sheet as CSV")]
    [InlineData("<html><body>Not found</body></html>", "not a VOTable")]
    [InlineData("<VOTABLE><RESOURCE><INFO name='QUERY_STATUS' value='ERROR'/></RESOURCE></VOTABLE>", "the query failed")]
    [InlineData("[{\"ra\": 1}]", "is JSON")]
    [InlineData("\\RowsRetrieved = 2\n|  ra|\n  12.5\n", "declares 2 rows")]
    [InlineData("|  ra|dec|\n  12.5125\n", "between its header's bars")]
    [InlineData("|  ra|\n  12.5  12.6  12.7  12.8  12.9  13.0  13.1  13.2\n", "longer than the header")]
    public void What_is_no_whole_table_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, RefusalOf(text), StringComparison.Ordinal);

    public void Dispose() => scratch.Dispose();

    private List<string> Read(string text) =>
        new SampleTable([new("ra", ColumnType.Float64)], []).ReadFrom(scratch.Write("table", text));

    private string RefusalOf(string text) => Assert.Throws<InputException>(() => Read(text)).Message;
}
