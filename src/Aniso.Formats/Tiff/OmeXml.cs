using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Aniso.Formats.Tiff;

/// <summary>Parsing and look-up in OME-XML. Elements are found by their local names, which all versions of the schema share.</summary>
internal static partial class OmeXml
{
    /// <summary>The namespace of the annotation that holds our <see cref="ChannelNotes"/>.</summary>
    public const string NotesNamespace = "aniso/channels";

    private const int MaxDepth = 64;

    public static bool IsOme(string text) => text.AsSpan().TrimStart("\uFEFF \t\r\n").StartsWith('<')
        && (text.Contains("<OME", StringComparison.Ordinal) || text.Contains(":OME ", StringComparison.Ordinal))
        && text.Contains("openmicroscopy.org", StringComparison.Ordinal);

    /// <exception cref="XmlException">The text is malformed, nests absurdly or has a DTD.</exception>
    public static XElement Parse(string text)
    {
        text = text.TrimStart('\uFEFF', ' ', '\t', '\r', '\n');
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, IgnoreWhitespace = true };
        using (var scout = XmlReader.Create(new StringReader(text), settings))
        {
            while (scout.Read())
            {
                if (scout.Depth > MaxDepth)
                    throw new XmlException("Elements nest too deeply.");
            }
        }

        using var reader = XmlReader.Create(new StringReader(text), settings);
        return XElement.Load(reader);
    }

    /// <summary>Also parses XML whose writer did not escape its text, or left something after the end, and returns it mended.</summary>
    /// <inheritdoc cref="Parse"/>
    public static (XElement Root, string? Mended) ParseOrMend(string text)
    {
        try
        {
            return (Parse(text), null);
        }
        catch (XmlException)
        {
            int end = text.LastIndexOf("OME>", StringComparison.Ordinal);
            text = Stray().Replace(
                end < 0 ? text : text[..(end + 4)], stray => stray.Value switch { "&" => "&amp;", "<" => "&lt;", _ => " " });
            return (Parse(text), text);
        }
    }

    public static IEnumerable<XElement> Children(this XElement parent, string name) =>
        parent.Elements().Where(element => element.Name.LocalName == name);

    public static XElement? Child(this XElement parent, string name) => parent.Children(name).FirstOrDefault();

    public static string? Text(this XElement element, string attribute) => element.Attribute(attribute)?.Value;

    public static IEnumerable<XElement> Annotations(this XElement root) => root.Children("StructuredAnnotations").Elements();

    // An & that starts no entity, a < that starts no tag, and control characters.
    [GeneratedRegex(@"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)|<(?![A-Za-z_/?!])|[\x00-\x08\x0B\x0C\x0E-\x1F]")]
    private static partial Regex Stray();
}
