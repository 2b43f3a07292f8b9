using Gaia.Xm.Grouper;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The input of one level of the sky stage, as it stood before a round or as it stands after.</summary>
/// <param name="GlobalLinks">As in <see cref="Boundary.GlobalLinks"/>.</param>
internal sealed record Side(bool IsBefore, int Level, Batch[] Detections, Batch[] Sources, Func<long, long>? GlobalLinks);
