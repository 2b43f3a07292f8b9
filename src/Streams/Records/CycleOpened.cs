namespace Gaia.Xm.Streams;

/// <summary>Opens a cycle. It counts only if its number is the next one.</summary>
public sealed record CycleOpened : ControlRecord
{
    public int Number { get; init; }

    public string Name { get; init; } = "";

    public int From { get; init; } = 1;

    public int Through { get; init; } = int.MaxValue;

    public string Profile { get; init; } = "";

    public IReadOnlyDictionary<string, string> ProfileSettings { get; init; } = NoEntries;

    public IReadOnlyDictionary<string, string> Overrides { get; init; } = NoEntries;

    public IReadOnlyDictionary<string, string> Columns { get; init; } = NoEntries;

    public string Regions { get; init; } = "";

    public byte[] Keep { get; init; } = [];

    public byte[] BadAttitude { get; init; } = [];

    public string CatalogueName { get; init; } = "";

    public long CatalogueSources { get; init; }

    public int Generation { get; init; } = 1;

    public Batch[] Catalogue { get; init; } = [];

    /// <summary>
    /// A source is filed in every cell within this of its track, its errors or its spikes; 0 if that is not known.
    /// </summary>
    public int FiledArcsec { get; init; }

    /// <summary>The names of the catalogue's sources.</summary>
    public Carried Carried { get; init; } = Carried.None;

    public override string Kind => "cycle-opened";

    public override IEnumerable<Batch> Batches => Catalogue.Concat(Carried.Records);

    public override ControlRecord Walk(AvroWalker avro) => new CycleOpened
    {
        Number = avro.Int("number", Number, "Counts from 1, dropped cycles included."),
        Name = avro.Text("name", Name, "The user's name for it."),
        From = avro.Int("from", From, "Its first segment."),
        Through = avro.Int("through", Through, "Its last segment; 2147483647 if it takes every later one."),
        Profile = avro.Text("profile", Profile, "The built-in profile; empty if the first segment decides."),
        ProfileSettings = avro.Map("profile_settings", ProfileSettings, "What a profile file changes in the built-in one."),
        Overrides = avro.Map("overrides", Overrides, "The user's --set and --model."),
        Columns = avro.Map("columns", Columns, "The user's column names and units."),
        Regions = avro.Text("regions", Regions, "Spike regions as TOML; 'none'; or empty for the built-in ones."),
        Keep = avro.Bytes("keep", Keep, "The transit_id that are never rejected: sorted little-endian int64."),
        BadAttitude = avro.Bytes(
            "bad_attitude", BadAttitude, "The start and end of each period: little-endian float64, days since J2010.0."),
        CatalogueName = avro.Text("catalogue_name", CatalogueName, "The catalogue's file name; empty if there is none."),
        CatalogueSources = avro.Long("catalogue_sources", CatalogueSources, "The distinct sources in it."),
        Generation = avro.Int("generation", Generation, "One more than the catalogue's."),
        Catalogue = Batch.Walk(avro, "catalogue", Catalogue, "Each source is filed under every order-7 cell that it can reach."),
        FiledArcsec = avro.Version < 2 ? 0 : avro.Int("filed_arcsec", FiledArcsec, "The radius that was allowed for in that."),
        Carried = Carried.Walk(avro),
    };
}
