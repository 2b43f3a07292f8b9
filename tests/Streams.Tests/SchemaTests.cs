namespace Gaia.Xm.Streams.Tests;

public class SchemaTests
{
    private static readonly Dictionary<string, (string Doc, Action<AvroWalker> Walk)> Records = new()
    {
        ["detections"] =
            ("Ingested detections, keyed by time window.", avro => KeyedRecord.Write(avro, RowLayouts.Detections, [], [])),
        ["candidates"] = (
            "Classified detections, keyed by HEALPix cell of order 7. "
            + "A later row replaces or withdraws an earlier one with its transit_id.",
            avro => KeyedRecord.Write(avro, RowLayouts.Detections, [], [])),
        ["deferred"] = (
            "The detections of groups that a cell could not close, keyed by the coarser cell that tries next.",
            avro => KeyedRecord.Write(avro, RowLayouts.Detections, [], [])),
        ["sources"] = (
            "A cycle's catalogue, keyed by each cell of order 7 that a source can reach; and the sources of deferred groups, "
            + "keyed as those are.",
            avro => KeyedRecord.Write(avro, RowLayouts.Sources, [], [])),
        ["link-counts"] = ("Links to sources that straddle cells, keyed by the cell that found them.",
            avro => KeyedRecord.Write(avro, RowLayouts.LinkCounts, [], [])),
        ["solutions"] = ("The solved groups of a run of cells.", avro => SolutionRecord.Write(avro, new Solution(), 0, 1)),
        ["history"] = ("A run of changes to a cycle's sources.", avro => new ChangeBatch().Write(avro)),
        ["carried"] = ("Names and carried cells, keyed by HEALPix cell of order 7.", avro => Carried.Write(avro, new())),
        ["set-aside"] = ("Messages of a subscription that gave no detections.", avro => SetAsideRecord.Walk(avro, [])),
        ["ledger"] = ("A part of a page of the ledger.", avro => LedgerPage.WalkPart(avro, [])),
        ["ledger-page"] = ("Older entries of one of the ledger's lists.", avro => new LedgerPage().Walk(avro)),
        ["control"] = ("A control record, or a part of a long one.", avro => ControlMessage.Blank.Walk(avro)),
        ["control/cycle-opened"] = ("Opens a cycle, if its number is the next one.", avro => new CycleOpened().Walk(avro)),
        ["control/cycle-dropped"] = ("Forgets a cycle.", avro => new CycleDropped().Walk(avro)),
        ["control/changes-published"] = ("These changes are on the outward topic.", avro => new ChangesPublished().Walk(avro)),
        ["control/garbage-freed"] = ("Superseded records have been deleted.", avro => new GarbageFreed().Walk(avro)),
        ["control/part-stored"] = ("Some of a segment's files are stored.", avro => new PartStored().Walk(avro)),
        ["control/parts-dropped"] = ("Forgets the parts of a segment.", avro => new PartsDropped().Walk(avro)),
        ["control/segment-sealed"] =
            ("Makes a segment count, if its number is the next one.", avro => new SegmentSealed().Walk(avro)),
        ["control/segment-retracted"] = ("Withdraws a segment.", avro => new SegmentRetracted().Walk(avro)),
        ["control/ledger-saved"] =
            ("A snapshot: what all the records before it add up to.", avro => new LedgerSaved().Walk(avro)),
        ["control/round-opened"] =
            ("Starts to bring a cycle up to a segment, if the round before is finished.", avro => new RoundOpened().Walk(avro)),
        ["control/share-done"] =
            ("One share of one stage of a round is done. The first for a share counts.", avro => new ShareDone().Walk(avro)),
    };

    public static TheoryData<string> Names => [.. Records.Keys];

    /// <summary>A schema that changes here is a new stored format. GAIA_XM_WRITE_SCHEMAS=1 rewrites the files.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void The_published_schema_is_that_of_the_record(string name)
    {
        string path = Repository.PathOf($"schemas/{name}.avsc");
        string title =
            string.Concat(Path.GetFileName(name).Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        string schema = SchemaWalker.SchemaOf($"{title}Record", Records[name].Doc, Records[name].Walk);
        if (Environment.GetEnvironmentVariable("GAIA_XM_WRITE_SCHEMAS") == "1")
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, schema);
        }

        Assert.Equal(File.ReadAllText(path), schema);
    }

    [Fact]
    public void Apache_Avro_reads_a_record_and_writes_the_same_bytes()
    {
        using var ours = Encoded([new(7, 1.5, 10, 20, 15), new(-8, 2.5, 10, 21)]);
        var schema = Avro.Schema.Parse(File.ReadAllText(Repository.PathOf("schemas/detections.avsc")));
        using var theirs = new MemoryStream();

        var record = new Avro.Generic.GenericReader<Avro.Generic.GenericRecord>(schema, schema)
            .Read(null, new Avro.IO.BinaryDecoder(new MemoryStream(ours.Span.ToArray())));
        new Avro.Generic.GenericWriter<Avro.Generic.GenericRecord>(schema).Write(record, new Avro.IO.BinaryEncoder(theirs));

        var values = (Avro.Generic.GenericRecord)record["values"];
        Assert.Equal([.. BitConverter.GetBytes(7L), .. BitConverter.GetBytes(-8L)], (byte[])values["transit_id"]);
        Assert.Equal(BitConverter.GetBytes(10.0), (byte[])values["ra"]);
        Assert.Equal(ours.Span.ToArray(), theirs.ToArray());
    }

    [Fact]
    public void An_unknown_version_or_a_record_cut_short_is_refused_with_its_place()
    {
        using var bytes = Encoded([new(7, 1.5, 10, 20, 15), new(8, 2.5, 11, 21)]);
        string Refusal() => Assert.Throws<EngineException>(
            () => KeyedRecord.Read(new AvroReader(bytes, "offset 12"), RowLayouts.Detections, KeySet.All, new())).Message;

        for (int length = bytes.Count - 1; length > 0; length--)
        {
            bytes.Resize(length);
            Assert.Contains("offset 12 is damaged", Refusal());
        }

        bytes[0] = 18;
        Assert.Contains("offset 12 has format version 9", Refusal());
    }

    private static PooledList<byte> Encoded(Detection[] rows)
    {
        var bytes = new PooledList<byte>();
        KeyedRecord.Write(new AvroWriter(bytes), RowLayouts.Detections, [new KeyRun { Key = 5, Rows = rows.Length }], rows);
        return bytes;
    }
}
