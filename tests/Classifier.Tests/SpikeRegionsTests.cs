namespace Gaia.Xm.Classifier.Tests;

public class SpikeRegionsTests
{
    private const string Head = "format = 1\n[[spikes]]\nsource_mag = [5, 6]\n";

    [Theory]
    [InlineData("", 1, "no regions")]
    [InlineData("format = 2", 1, "format = 1")]
    [InlineData("transit_id,time\n1,2\n", 1, "expected")]
    [InlineData("format = 1\n\n[[spike]]\n", 3, "[[spike]]")]
    [InlineData(Head + "boxes = []\n", 2, "lacks detection_mag")]
    [InlineData(Head + "source_mag = [6, 7]\n", 4, "twice")]
    [InlineData(Head + "# A comment\nbox = []\n", 5, "'box'")]
    [InlineData(Head + "detection_mag = [21, 17]\n", 4, "brighter")]
    [InlineData(Head + "detection_mag = [17, nan]\n", 4, "'nan'")]
    [InlineData(Head + "boxes = [\n[0, 1, 0, 1],\n[0, 1, 0]\n]", 6, "along-scan from")]
    [InlineData(Head + "boxes = [\n[2, 1, 0, 1]]", 5, "less than")]
    [InlineData(Head + "boxes = [[0, 1e9, 0, 1]]", 4, "2500")]
    [InlineData(Head + "boxes = [\n[0, 1, 0, 1],\n", 5, "expected")]
    public void A_malformed_file_is_refused_with_its_line(string toml, int line, string cause)
    {
        string message = Assert.Throws<InputException>(() => SpikeRegions.Parse(toml, "r.toml")).Message;

        Assert.StartsWith($"r.toml, line {line}: ", message);
        Assert.Contains(cause, message);
    }

    [FactNeeding("python:astropy")]
    public void Pythons_TOML_reader_finds_the_same_numbers()
    {
        using var scratch = new Scratch();
        var regions = SpikeRegions.Parse(SpikeRegions.BuiltIn.ToToml().ReplaceLineEndings("\r\n"), "again");

        string printed = Shell.Python(
            "import sys, tomllib; print(sum(b[0] + 2 * b[1] + 3 * b[2] + 5 * b[3] for r in tomllib.load(open(sys.argv[1], "
            + "'rb'))['spikes'] for b in r['boxes']))",
            scratch.Write("r.toml", SpikeRegions.BuiltIn.ToToml()));

        Assert.NotEmpty(regions.Ghosts);
        Assert.Equal(
            double.Parse(printed, null),
            regions.Spikes.SelectMany(region => region.Boxes).Sum(b => b.AlFrom + 2 * b.AlTo + 3 * b.AcFrom + 5 * b.AcTo));
    }
}
