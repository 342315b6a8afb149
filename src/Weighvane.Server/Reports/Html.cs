using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace Weighvane.Server.Reports;

/// <summary>Markup made from an interpolated string, in which every value is escaped unless it is markup already.</summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    private readonly StringBuilder markup = new(literalLength + 16 * formattedCount);

    public static Html Of(Html markup) => markup;

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> render)
    {
        var all = new Html(0, 0);
        foreach (var item in items)
        {
            all.AppendFormatted(render(item));
        }
        return all;
    }

    /// <summary>A PNG as an image that needs no further request.</summary>
    public static Html Image(byte[] png, string description)
    {
        Html image = $"<img alt=\"{description}\" src=\"data:image/png;base64,";
        image.AppendLiteral($"{Convert.ToBase64String(png)}\">");
        return image;
    }

    public void AppendLiteral(string literal) => markup.Append(literal);

    public void AppendFormatted<T>(T value, string? format = null) =>
        markup.Append(
            value is Html inner
                ? inner.ToString()
                : Encoder.Encode((value as IFormattable)?.ToString(format, null) ?? value?.ToString() ?? "")
        );

    public override string ToString() => markup.ToString();
}
