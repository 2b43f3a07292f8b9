using System.Text;

namespace Gaia.Xm.Tables.Tests;

public class NumberWriterTests
{
    [Fact]
    public void Numbers_are_written_as_the_platform_writes_them()
    {
        var random = new Random(1);
        byte[] text = new byte[NumberWriter.MaxLength];
        string Written(int length) => Encoding.ASCII.GetString(text, 0, length);
        static string WithPoint(string number) => number.AsSpan().ContainsAny('.', 'E') ? number : number + ".0";
        foreach (long edge in new[] { 0, -1, 99_999_999, 100_000_000, 10_000_000_000_000_000, long.MaxValue, long.MinValue })
        {
            Assert.Equal($"{edge}", Written(NumberWriter.Write(edge, text)));
        }

        for (int i = 0; i < 200_000; i++)
        {
            long whole = random.NextInt64(long.MinValue, long.MaxValue) >> random.Next(64);
            int places = random.Next(1, 13);
            double real = (whole >> 16) / Math.Pow(10, places);
            Assert.Equal($"{whole}", Written(NumberWriter.Write(whole, text)));
            Assert.Equal(WithPoint($"{real}"), Written(NumberWriter.Write(real, -1, text)));
            Assert.Equal(WithPoint($"{(float)real}"), Written(NumberWriter.Write((float)real, -1, text)));
            Assert.Equal(real.ToString($"F{places}", null), Written(NumberWriter.Write(real, places, text)));
        }
    }
}
