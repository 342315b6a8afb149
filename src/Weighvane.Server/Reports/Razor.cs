using System.Text.Encodings.Web;
using System.Text.Unicode;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.Extensions.Logging.Abstractions;

namespace Weighvane.Server.Reports;

/// <summary>Turns Razor components into HTML, in which every value is escaped.</summary>
/// <remarks>Components are public classes, so one takes an internal model as a private cascading parameter.</remarks>
internal static class Razor
{
    private static readonly ServiceProvider Services = new ServiceCollection()
        .AddSingleton(HtmlEncoder.Create(UnicodeRanges.All))
        .BuildServiceProvider();

    /// <summary>A component, given its model.</summary>
    public static RenderFragment Of<TComponent, TModel>(TModel model)
        where TComponent : IComponent => Given(model, builder =>
        {
            builder.OpenComponent<TComponent>(0);
            builder.CloseComponent();
        });

    /// <summary>Offers a value to every component in the content.</summary>
    public static RenderFragment Given<T>(T value, RenderFragment content) =>
        builder =>
        {
            builder.OpenComponent<CascadingValue<T>>(0);
            builder.AddComponentParameter(1, nameof(CascadingValue<>.Value), value);
            builder.AddComponentParameter(2, nameof(CascadingValue<>.IsFixed), true);
            builder.AddComponentParameter(3, nameof(CascadingValue<>.ChildContent), content);
            builder.CloseComponent();
        };

    public static async Task<ContentHttpResult> ToResultAsync(RenderFragment content, int? status = null)
    {
        await using var renderer = new HtmlRenderer(Services, NullLoggerFactory.Instance);
        var parameters = new Dictionary<string, object?> { [nameof(LayoutView.ChildContent)] = content };
        string html = await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var root = await renderer.RenderComponentAsync<LayoutView>(ParameterView.FromDictionary(parameters));
            return root.ToHtmlString();
        });
        return TypedResults.Text(html, "text/html; charset=utf-8", statusCode: status);
    }
}
