using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>How to make one field.</summary>
/// <param name="Colour">
/// Differs between fields that touch, which keeps their transit identifiers apart: see <see cref="Recorder"/>.
/// </param>
/// <param name="Capacity">About how many detections it will have.</param>
internal sealed record FieldPlan(Vector3D Centre, int Colour, int Capacity, Action<FieldBuilder> Fill);
