namespace Gaia.Xm.Core;

/// <summary>A failure with a known cause other than bad input: a limit reached, damaged storage, a broker out of reach.</summary>
public class EngineException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The limit that one group has passed, if that is the cause. Other groups can still be solved.</summary>
    [Experimental("GaiaXmInternal")]
    public Limit Limit { get; init; }
}
