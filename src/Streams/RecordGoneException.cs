using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>A record is no longer in its topic: it has expired, or was superseded and compacted away.</summary>
public sealed class RecordGoneException(string message) : EngineException(message);
