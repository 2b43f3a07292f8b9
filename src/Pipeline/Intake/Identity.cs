using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>A row, as far as its identity goes.</summary>
/// <param name="Time">A hash of the time; 0 if there is no usable one.</param>
/// <param name="Content">A hash of the values.</param>
[StructLayout(LayoutKind.Sequential, Pack = 2)]
internal readonly record struct Identity(long Id, uint Time, uint Content, int Window, SurveyKind Survey, DetectionTraits Traits)
{
    /// <summary>Its part in a segment's digest. That is stored, so the recipe never changes.</summary>
    public ulong Digest =>
        Hashing.Mix(Hashing.Mix(Id) + (((ulong)Time << 32) | (Content & ~3u) | (Has(DetectionTraits.HashedId) ? 2u : 1u)));

    public static Identity Of(in Detection row) => new(
        row.TransitId,
        double.IsNaN(row.Time) ? 0 : (uint)Hashing.Mix(BitConverter.DoubleToUInt64Bits(row.Time + 0.0)) | 1,
        CurrentRows.ContentOf(row),
        Stages.WindowOf(row.Time),
        row.Survey,
        row.Traits);

    public bool Has(DetectionTraits trait) => (Traits & trait) != 0;

    /// <summary>
    /// Whether two rows with one identifier cannot be sent together. Those whose identifier is a hash, and an alert's copies,
    /// need only agree in time.
    /// </summary>
    public bool ClashesWith(in Identity other) => Time != other.Time || (Content != other.Content
        && !(Has(DetectionTraits.HashedId) && other.Has(DetectionTraits.HashedId))
        && !Has(DetectionTraits.Copy) && !other.Has(DetectionTraits.Copy));
}

/// <summary>
/// The row that counts among some with one identifier, as the time stage chooses it. Their order plays no part.
/// </summary>
/// <param name="Rank">The row's segment; 0 for a copy.</param>
/// <param name="Rival">The highest rank of a row with other values.</param>
internal readonly record struct Standing(Identity Row, int Rank, int Rival = 0)
{
    public static Standing Of(in Identity row, int segment) => new(row, row.Has(DetectionTraits.Copy) ? 0 : segment);

    public bool Outranks(in Standing other) => (Row.Time == 0) != (other.Row.Time == 0) ? Row.Time != 0
        : Rank != other.Rank ? Rank > other.Rank
        : Row.Content < other.Row.Content;

    /// <summary>Whether the result would change if a later segment had this row.</summary>
    public bool IsChangedBy(in Identity row) => row != Row && Of(row, int.MaxValue).Outranks(this);

    public Standing With(in Standing other)
    {
        var (winner, loser) = other.Outranks(this) ? (other, this) : (this, other);
        return winner with { Rival = Math.Max(winner.Rival, loser.Row == winner.Row ? loser.Rival : loser.Rank) };
    }
}
