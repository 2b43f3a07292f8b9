using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>A source, and what else decides how it looks.</summary>
/// <param name="LongTailed">Its errors follow Student's t with four degrees of freedom.</param>
/// <param name="Unseen">It casts its spikes, but is never detected itself.</param>
internal readonly record struct Star(Source Source, LightCurve Light = default, bool LongTailed = false, bool Unseen = false);
