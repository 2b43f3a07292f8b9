using System.Globalization;
using ParquetSharp;
using Encoding = ParquetSharp.Encoding;

namespace Gaia.Xm.Tables.Tests;

/// <summary>Arrow's own writer, in each of Parquet's encodings, codecs and versions of page.</summary>
public sealed class ParquetEncodingTests : IDisposable
{
    private const int Rows = 20_000;

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("plain", Compression.Uncompressed, false)]
    [InlineData("plain", Compression.Lz4Hadoop, true)]
    [InlineData("dictionary", Compression.Lz4Hadoop, false)]
    [InlineData("dictionary", Compression.Snappy, true)]
    [InlineData("delta", Compression.Zstd, false)]
    [InlineData("delta", Compression.Lz4, true)]
    [InlineData("split", Compression.Gzip, true)]
    [InlineData("split", Compression.Brotli, false)]
    public void Every_value_reads_back(string style, Compression codec, bool version2)
    {
        var columns = Values(Rows);
        WriteColumns(scratch["table"], style, codec, version2, columns);
        using var table = TableFile.Open(scratch["table"]);
        int first = 0;
        foreach (var batch in table.Read([.. columns.Select(column => table.Choose(column.Name, CellKind.Text))]))
        {
            foreach (var (index, (name, values)) in columns.Index())
            {
                var numbers = Enumerable.Range(0, batch.Rows);
                Assert.True(numbers.Select(row => TextOf(values.GetValue(first + row)))
                    .SequenceEqual(numbers.Select(row => batch.Text(index, row))), name);
            }

            first += batch.Rows;
        }

        Assert.Equal(Rows, first);
    }

    [Theory]
    [InlineData("plain", Compression.Lz4Hadoop, true)]
    [InlineData("dictionary", Compression.Uncompressed, false)]
    [InlineData("delta", Compression.Uncompressed, true)]
    [InlineData("split", Compression.Uncompressed, false)]
    public void A_damaged_file_is_read_or_refused(string style, Compression codec, bool version2)
    {
        WriteColumns(scratch["table"], style, codec, version2, Values(40));
        Fuzz.Check(scratch["table"], 500, path =>
        {
            using var table = TableFile.Open(path);
            var choices =
                table.Columns.Select((_, index) => new ColumnChoice(index, index % 2 == 0 ? CellKind.Text : CellKind.Digest));
            Assert.InRange(table.Read([.. choices]).Sum(batch => batch.Rows), 0, 40);
        });
    }

    public void Dispose() => scratch.Dispose();

    private static string TextOf(object value) => value switch
    {
        null => "",
        bool flag => flag ? "true" : "false",
        Half half => TextOf((float)half),
        DateTime date => date.ToString("yyyy-MM-ddTHH:mm:ss", CultureInfo.InvariantCulture),
        int?[] list => string.Join(' ', list.Select(item => item is null ? "null" : TextOf(item))),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static (string Name, Array Values)[] Values(int rows)
    {
        var random = new Random(8);
        return
        [
            ("flag", Of(row => (bool?)(row % 500 < 100 || random.Next(2) == 0))),
            ("long", Of(_ => (long?)random.NextInt64(long.MinValue + 1, long.MaxValue))),
            ("int", Of(_ => (int?)random.Next(int.MinValue, int.MaxValue))),
            ("unsigned", Of(row => (uint?)(uint.MaxValue - row))),
            ("double", Of(_ => (double?)(1 + random.NextDouble()))),
            ("float", Of(_ => (float?)(random.Next(999) / 8f))),
            ("half", Of(_ => (Half?)(random.Next(99) / 4f))),
            ("text", Of(row => $"ZTF{row / 7}")),
            ("date", Of(row => (DateTime?)DateTime.UnixEpoch.AddHours(row - 100))),
            ("list", Of(row => Enumerable.Range(0, row % 5).Select(i => i == 2 ? null : (int?)(row + i)).ToArray())),
        ];

        T[] Of<T>(Func<int, T> value) => [.. Enumerable.Range(0, rows).Select(row => random.Next(9) == 0 ? default : value(row))];
    }

    private static void WriteColumns(
        string path, string style, Compression codec, bool version2, (string Name, Array Values)[] columns)
    {
        using var builder = new WriterPropertiesBuilder().Compression(codec).DataPagesize(2000).WriteBatchSize(100)
            .DataPageVersion(version2 ? ParquetDataPageVersion.V2 : ParquetDataPageVersion.V1).DictionaryPagesizeLimit(20_000);
        _ = style switch
        {
            "dictionary" => builder.EnableDictionary(),
            "plain" => builder.DisableDictionary().Encoding(Encoding.Plain),
            "delta" => builder.DisableDictionary().Encoding("flag", Encoding.Rle).Encoding("long", Encoding.DeltaBinaryPacked)
                .Encoding("int", Encoding.DeltaBinaryPacked).Encoding("text", Encoding.DeltaByteArray)
                .Encoding("half", Encoding.DeltaByteArray),
            _ => ((string[])["long", "int", "double", "float", "half"]).Aggregate(
                builder.DisableDictionary().Encoding("text", Encoding.DeltaLengthByteArray),
                (all, name) => all.Encoding(name, Encoding.ByteStreamSplit)),
        };
        using var properties = builder.Build();
        using var file = new ParquetFileWriter(
            path, [.. columns.Select(column => new ParquetSharp.Column(column.Values.GetType().GetElementType(), column.Name))],
                properties);
        using var group = file.AppendRowGroup();
        foreach (var (_, values) in columns)
        {
            using var writer = group.NextColumn().LogicalWriter();
            writer.Apply(new ArrayWriter(values));
        }

        file.Close();
    }

    private sealed class ArrayWriter(Array values) : ILogicalColumnWriterVisitor<bool>
    {
        public bool OnLogicalColumnWriter<T>(LogicalColumnWriter<T> columnWriter)
        {
            columnWriter.WriteBatch((T[])values);
            return true;
        }
    }
}
