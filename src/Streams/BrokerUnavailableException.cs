using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>The broker did not answer in time. Nothing committed is lost, and the same transport may be tried again.</summary>
public sealed class BrokerUnavailableException(string message) : EngineException(message);
