using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Gaia.Xm.Tables;

/// <summary>A YAML value, built from the parser's events, so that no tag is acted on and no alias is expanded.</summary>
internal sealed class YamlNode
{
    private readonly Dictionary<string, YamlNode> members = [];

    public string? Text { get; private init; }

    public List<YamlNode> Items { get; } = [];

    public IEnumerable<KeyValuePair<string, YamlNode>> Members => members;

    /// <summary>A member of a mapping, or of an ordered one, which is a list of mappings.</summary>
    public YamlNode? this[string key] =>
        members.GetValueOrDefault(key) ?? Items.Find(item => item.members.ContainsKey(key))?.members[key];

    /// <exception cref="InvalidDataException">The text is not YAML.</exception>
    public static YamlNode Parse(string yaml, string path)
    {
        var parser = new Parser(new StringReader(yaml));
        var anchors = new Dictionary<AnchorName, YamlNode>();
        try
        {
            parser.Consume<StreamStart>();
            parser.Consume<DocumentStart>();
            return Read(0);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            throw new InvalidDataException(error.Message, error);
        }

        YamlNode Read(int depth)
        {
            Limits.Check(depth, Limits.Nesting, path, "levels of nesting");
            var start = parser.Consume<ParsingEvent>();
            var node = new YamlNode { Text = (start as Scalar)?.Value };
            while (start is SequenceStart && !parser.TryConsume<SequenceEnd>(out _))
            {
                node.Items.Add(Read(depth + 1));
            }

            while (start is MappingStart && !parser.TryConsume<MappingEnd>(out _))
            {
                node.members[Read(depth + 1).Text ?? ""] = Read(depth + 1);
            }

            return start switch
            {
                AnchorAlias alias => anchors.GetValueOrDefault(alias.Value, node),
                NodeEvent value => anchors[value.Anchor] = node,
                _ => throw new YamlException("A value is missing."),
            };
        }
    }
}
