using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Http.HttpResults;
using Weighvane.Data;
using Weighvane.Server.Access;
using Weighvane.Server.Reports;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Workbench.Models;

/// <summary>One request for a page: what every component may know of it, and the way to answer it.</summary>
internal sealed class Visit(HttpContext context)
{
    public const string TokenField = "antiforgery";

    public HttpRequest Request => context.Request;

    /// <summary>Null before signing in.</summary>
    public Caller? Caller => context.Features.Get<Caller>();

    public bool MayWrite => Caller?.May(KeyRole.Write) == true;

    public string Token =>
        field ??= context.RequestServices.GetRequiredService<IAntiforgery>().GetAndStoreTokens(context).RequestToken!;

    public static ValueTask<Visit> BindAsync(HttpContext context) => ValueTask.FromResult(new Visit(context));

    /// <param name="refusal">What the page reports, if anything. It gives the answer its status.</param>
    public Task<ContentHttpResult> ShowAsync<TPage, TModel>(TModel model, RefusalException? refusal = null)
        where TPage : IComponent
    {
        context.Response.Headers.CacheControl = "no-cache, no-store";
        if (refusal?.Kind == RefusalKind.Busy)
        {
            context.Response.Headers.RetryAfter = "2";
        }

        return Razor.ToResultAsync(Razor.Given(this, Razor.Of<TPage, TModel>(model)), (int?)refusal?.Kind);
    }
}
