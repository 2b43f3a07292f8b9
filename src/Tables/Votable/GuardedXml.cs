using System.Xml;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// XML within our limits, and with its faults as clear refusals. A DTD is passed over, so no entity is ever defined,
/// expanded or fetched.
/// </summary>
internal sealed class GuardedXml : IDisposable
{
    private readonly string path;
    private readonly Meter meter;
    private readonly XmlReader reader;
    private readonly char[] chunk = new char[256];

    public GuardedXml(Stream utf8, string path)
    {
        (this.path, meter) = (path, new Meter(utf8, path));

        // The stream is UTF-8 by now, whatever its declaration says.
        var text = new StreamReader(meter, System.Text.Encoding.UTF8, false, 1 << 16);
        while (text.Peek() is ' ' or '\t' or '\r' or '\n')
        {
            text.Read();
        }

        reader = XmlReader.Create(text, new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null, CloseInput = true });
    }

    public int Line => ((IXmlLineInfo)reader).LineNumber;

    public int Depth => reader.Depth;

    /// <summary>The name of the element that starts here.</summary>
    public string Name => reader.LocalName;

    public string? this[string attribute] => reader.GetAttribute(attribute);

    /// <summary>Bounds what may be read from here on, since the parser holds each name and attribute whole.</summary>
    public void Allow(int bytes, string what) => meter.Allow(bytes, what);

    /// <summary>
    /// Moves to the start of the next element inside the open one at some depth; false at its end. −1 is the document.
    /// </summary>
    public bool NextElement(int within = -1)
    {
        if (reader.Depth == within && reader.IsEmptyElement)
        {
            return false;
        }

        while (Read() && reader.Depth > within)
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Replaces the list's content with the text of the element that starts here.</summary>
    public void ReadText(PooledList<char> text)
    {
        text.Clear();
        for (int depth = reader.Depth; !(reader.Depth == depth && reader.IsEmptyElement) && Read() && reader.Depth > depth;)
        {
            for (int count; (count = ReadChunk(chunk)) > 0;)
            {
                text.Add(chunk.AsSpan(0, count));
            }
        }
    }

    /// <summary>The next part of the text of the element at some depth; none at its end.</summary>
    public int ReadText(char[] buffer, int depth)
    {
        int count = 0;
        while (!(reader.Depth == depth && (reader.IsEmptyElement || reader.NodeType == XmlNodeType.EndElement))
            && (count = ReadChunk(buffer)) == 0)
        {
            Read();
        }

        return count;
    }

    public void Dispose() => reader.Dispose();

    private bool Read()
    {
        try
        {
            bool more = reader.Read();
            Limits.Check(reader.Depth, Limits.Nesting, path, "levels of nesting");
            return more;
        }
        catch (XmlException error)
        {
            throw Refusal(error);
        }
    }

    private int ReadChunk(char[] buffer)
    {
        try
        {
            return reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA ? reader.ReadValueChunk(buffer, 0, buffer.Length) : 0;
        }
        catch (XmlException error)
        {
            throw Refusal(error);
        }
    }

    private InputException Refusal(XmlException error)
    {
        string cause = TextEncoding.Excerpt(error.Message, 300);
        string advice = cause.Contains("entity", StringComparison.OrdinalIgnoreCase)
            ? "XML entities are never resolved."
            : "Download or write it again.";
        return new($"{path} is cut short, or is not well-formed XML: {cause} {advice}", error);
    }

    private sealed class Meter(Stream stream, string path) : ForwardStream
    {
        private (long Used, int Limit, string What) budget = (0, Limits.HeaderBytes, "bytes of header");

        public void Allow(int bytes, string what) => budget = (0, bytes, what);

        public override int Read(Span<byte> buffer)
        {
            int read = stream.Read(buffer);
            budget.Used += read;
            Limits.Check(budget.Used, budget.Limit, path, budget.What);
            return read;
        }
    }
}
