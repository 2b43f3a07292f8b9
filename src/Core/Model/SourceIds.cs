namespace Gaia.Xm.Core;

/// <summary>
/// The identifiers of new sources. From the top: the HEALPix cell at order 12, as in Gaia's; three bits of <c>centre</c>,
/// 2 to 7, which Gaia leaves free; 22 bits of place within the cell; 4 bits of hash; and 6 bits of generation, whose
/// higher part is the centre less two. Cell, place and hash together are the identifier's slot.
/// </summary>
public static class SourceIds
{
    public const int MaxGeneration = ((8 - FirstCentre) << GenerationBits) - 1;

    private const int CellOrder = 12, PlaceOrder = 23, CellShift = 35, CentreShift = 32, FirstCentre = 2;
    private const int HashBits = 4, GenerationBits = 6, SlotBits = 2 * (PlaceOrder - CellOrder) + HashBits;
    private const long SlotMask = (1L << SlotBits) - 1;
    private const int GenerationMask = (1 << GenerationBits) - 1;

    /// <summary>More than a cell's diagonal, and than a decade of the fastest star's motion.</summary>
    private const double StrayArcsec = 120;

    /// <summary>
    /// The newest generation that a catalogue source bears witness to: its own, or that in an identifier which looks like
    /// one of ours, so that a catalogue which lost its <c>generation</c> column is still safe.
    /// </summary>
    public static int GenerationOf(in Source source)
    {
        long id = source.SourceId;
        int centre = (int)(id >> CentreShift) & 7;
        int inBits = ((centre - FirstCentre) << GenerationBits) | ((int)id & GenerationMask);

        // Another catalogue's identifiers can look like ours by chance; they must not use up every generation.
        bool telling = inBits > source.Generation && inBits <= MaxGeneration / 2;
        return telling && id > 0 && id >> CellShift < Healpix.CellCount(CellOrder) && IsNearItsPlace(source)
            ? inBits
            : source.Generation;
    }

    /// <summary>The slot that a source asks for, given its earliest detection.</summary>
    [Experimental("GaiaXmInternal")]
    public static long SlotOf(in Detection earliest) =>
        (Healpix.CellOf(earliest.Ra, earliest.Dec, PlaceOrder) << HashBits)
        | (long)(Hashing.Mix(earliest.TransitId) >> (64 - HashBits));

    /// <summary>The slot to try when one is taken. It never leaves the cell.</summary>
    [Experimental("GaiaXmInternal")]
    public static long SlotAfter(long slot) => (slot & ~SlotMask) | ((slot + 1) & SlotMask);

    [Experimental("GaiaXmInternal")]
    public static long Compose(long slot, int generation) =>
        ((slot >> SlotBits) << CellShift) | ((long)(FirstCentre + (generation >> GenerationBits)) << CentreShift)
        | ((slot & SlotMask) << GenerationBits) | (long)(generation & GenerationMask);

    /// <summary>The slot of an identifier that <see cref="Compose"/> made.</summary>
    [Experimental("GaiaXmInternal")]
    public static long SlotIn(long sourceId) =>
        ((sourceId >> CellShift) << SlotBits) | ((sourceId >> GenerationBits) & SlotMask);

    private static bool IsNearItsPlace(in Source source) =>
        Healpix.DirectionOf(SlotIn(source.SourceId) >> HashBits, PlaceOrder)
            .ArcsecTo(Vector3D.FromRaDec(source.Ra, source.Dec)) < StrayArcsec;
}
