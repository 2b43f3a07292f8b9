namespace Gaia.Xm.TestSupport;

internal static class Fuzz
{
    /// <summary>Reads seeded corruptions of a file. Each must be read or refused, quickly and in little memory.</summary>
    public static void Check(string path, int trials, Action<string> read)
    {
        byte[] whole = File.ReadAllBytes(path);
        var random = new Random(whole.Length);
        read(path);
        for (int trial = 0; trial < trials; trial++)
        {
            File.WriteAllBytes(path, Corrupt(whole, random));
            var (start, allocated) = (DateTime.UtcNow, GC.GetAllocatedBytesForCurrentThread());
            var error = Record.Exception(() => read(path));
            string place = $"{Path.GetFileName(path)}, trial {trial}";
            Assert.True(error is null or InputException, $"{place}: {error}");
            Assert.True(DateTime.UtcNow - start < TimeSpan.FromSeconds(10), $"{place} is slow");
            Assert.True(GC.GetAllocatedBytesForCurrentThread() - allocated < 1 << 28, $"{place} takes much memory");
        }
    }

    private static byte[] Corrupt(byte[] whole, Random random)
    {
        var marks = "0199 -.,|#'\"[(\n"u8;
        List<byte> bytes = [.. whole];
        for (int changes = 1 + random.Next(3); changes > 0 && bytes.Count > 0; changes--)
        {
            // Most of a FITS file is padding.
            int at = Enumerable.Range(0, 4).Select(_ => random.Next(bytes.Count)).OrderBy(place => bytes[place] is 0 or 32)
                .First();
            int length = Math.Min(1 + random.Next(40), bytes.Count - at), kind = random.Next(10);
            if (kind == 0)
            {
                bytes.RemoveRange(at, random.Next(2) == 0 ? length : bytes.Count - at);
            }
            else if (kind == 1)
            {
                bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
            }
            else
            {
                bytes[at] = kind < 6 ? marks[random.Next(marks.Length)] : (byte)random.Next(256);
            }
        }

        return [.. bytes];
    }
}
