using System.Text.Json.Nodes;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>One analysis: what it counts, and how it appears in the summary and on the page.</summary>
internal interface ISection
{
    /// <summary>Its name in the summary, and its anchor on the page.</summary>
    string Key { get; }

    string Title { get; }

    /// <summary>It has nothing to show, and is left off the page.</summary>
    bool IsEmpty { get; }

    void Add(in SolvedGroup group);

    JsonObject Summary();

    void Write(Page page);
}
