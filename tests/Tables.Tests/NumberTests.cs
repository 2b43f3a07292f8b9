using System.Globalization;
using System.Text;

namespace Gaia.Xm.Tables.Tests;

/// <summary>The expected values are the runtime's own, which are correctly rounded.</summary>
public sealed class NumberTests
{
    [Fact]
    public void Decimals_of_up_to_nineteen_digits_are_rounded_correctly()
    {
        var random = new Random(1);
        int declined = 0;
        for (int trial = 0; trial < 300_000; trial++)
        {
            string digits = random.NextInt64().ToString("D19", CultureInfo.InvariantCulture)[..random.Next(1, 20)];
            string text = (trial % 2 == 0 ? "-" : "") + digits.Insert(random.Next(1, digits.Length + 1), ".");
            int end = DecimalParser.ScanReal(
                Encoding.ASCII.GetBytes(text + (trial % 3 == 0 ? "" : ",1234567.8,1234567")), 0, (byte)'.', out double value);
            declined += end < 0 ? 1 : 0;
            Assert.True(end < 0 || (end == text.Length && value == double.Parse(text, CultureInfo.InvariantCulture)), text);
        }

        Assert.InRange(declined, 0, 1000);
    }

    [Theory]
    [InlineData("9007199254740993")]
    [InlineData("9007199254740995")]
    [InlineData("4503599627370497.5")]
    [InlineData("4503599627370496.501")]
    [InlineData("0.9999999999999999999")]
    [InlineData("18446744073709551616")]
    [InlineData("0.00000000000000000000001")]
    public void Ties_and_overlong_numbers_are_rounded_correctly(string text) =>
        Assert.Equal(
            double.Parse(text, CultureInfo.InvariantCulture), NumberSpellings.ReadReal(Encoding.ASCII.GetBytes(text), (byte)'.'));

    [Fact]
    public void Integers_and_rounded_decimals_are_written_as_the_runtime_writes_them()
    {
        var random = new Random(3);
        byte[] text = new byte[NumberWriter.MaxLength];
        long[] edges = [long.MinValue, long.MaxValue, 0, 99_999_999, 100_000_000, 9_999_999_999_999_999, 10_000_000_000_000_000];
        var others = Enumerable.Range(0, 100_000).Select(i => random.NextInt64(-long.MaxValue, long.MaxValue) >> i);
        foreach (long value in edges.Concat(others))
        {
            Assert.Equal($"{value}", Encoding.ASCII.GetString(text, 0, NumberWriter.Write(value, text)));

            int places = random.Next(1, 16);
            string rounded = (value % 1_000_000_000_000_000 / (decimal)Math.Pow(10, places)).ToString($"F{places}", null);
            Assert.Equal(
                rounded, Encoding.ASCII.GetString(text, 0, NumberWriter.Write(double.Parse(rounded, null), places, text)));
        }
    }

    [Fact]
    public void A_float_widens_to_the_value_of_its_shortest_text()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 200_000; trial++)
        {
            float value = (float)((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 12)));
            Assert.Equal(
                double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
                DecimalParser.Widen(value));
        }
    }

    [Theory]
    [InlineData("+1.5E+02", '.', 150)]
    [InlineData("1.5D2", '.', 150)]
    [InlineData("−12.5", '.', -12.5)]
    [InlineData("1,689.25", '.', 1689.25)]
    [InlineData("1.689,25", ',', 1689.25)]
    [InlineData("2 458 202,5", ',', 2458202.5)]
    [InlineData("17,25", '.', 17.25)]
    [InlineData("1,234", ',', 1.234)]
    [InlineData("1,234", '.', double.NaN)]
    [InlineData("1.234", ',', double.NaN)]
    [InlineData("1.2.3", '.', double.NaN)]
    [InlineData("12 30", '.', double.NaN)]
    public void A_spelling_is_read_unless_it_is_ambiguous(string text, char point, double expected) =>
        Assert.Equal(expected, NumberSpellings.ReadReal(Encoding.UTF8.GetBytes(text), (byte)point));

    [Theory]
    [InlineData("9223372036854775807", long.MaxValue)]
    [InlineData("12.0", 12L)]
    [InlineData("=\"4472832130942575872\"", 4472832130942575872)]
    [InlineData("4,472,832,130,942,575,872", 4472832130942575872)]
    [InlineData("9223372036854775808", null)]
    [InlineData("4472832130942575872.0", null)]
    [InlineData("4.47283E+18", null)]
    [InlineData("12.5", null)]
    public void An_integer_is_read_only_if_it_has_lost_no_digit(string text, long? expected) =>
        Assert.Equal(
            expected, NumberSpellings.TryReadInteger(Encoding.UTF8.GetBytes(text), (byte)'.', out long value) ? value : null);

    [Theory]
    [InlineData("mas/yr", 1.0)]
    [InlineData("mas.yr**-1", 1.0)]
    [InlineData("mas yr-1", 1.0)]
    [InlineData("mas / yr", 1.0)]
    [InlineData("Angular Velocity[mas/year]", 1.0)]
    [InlineData("arcsec/a", 1000.0)]
    [InlineData("0.1mas/yr", 0.1)]
    [InlineData("deg d^-1", 3.6e6 * 365.25)]
    [InlineData("km/s", null)]
    [InlineData("mas", null)]
    public void Units_of_motion_are_known_in_each_standard_spelling(string unit, double? masPerYear) =>
        Assert.Equal(masPerYear, Units.MasPerYear(unit));
}
