using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;

namespace Weighvane.Server.Access;

/// <summary>The key that a browser signed in with, encrypted in a cookie. It is checked on every request, as any key is.</summary>
internal sealed class KeyCookie(IDataProtectionProvider protection)
{
    private const string Name = "weighvane-key";

    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(7);

    private readonly ITimeLimitedDataProtector protector = protection
        .CreateProtector(Name)
        .ToTimeLimitedDataProtector();

    public static bool IsIn(HttpRequest request) => request.Cookies.ContainsKey(Name);

    public static void Remove(HttpResponse response) => response.Cookies.Delete(Name);

    public void Write(HttpContext context, string key)
    {
        // Behind a proxy that ends TLS, only the browser's own word tells that it used https.
        bool isSecure = context.Request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal);
        var options = new CookieOptions
        {
            HttpOnly = true,
            SameSite = SameSiteMode.Lax,
            Secure = isSecure || context.Request.IsHttps,
        };
        context.Response.Cookies.Append(Name, protector.Protect(key, Lifetime), options);
    }

    /// <summary>Outside the workbench, whose forms carry antiforgery tokens, the cookie only reads.</summary>
    public string? Read(HttpRequest request)
    {
        bool readsApi = HttpMethods.IsGet(request.Method) && request.Path.StartsWithSegments("/v1");
        bool counts = readsApi || request.Path.StartsWithSegments(AccessSetup.WorkbenchPath);
        if (!counts || request.Cookies[Name] is not { } cookie)
        {
            return null;
        }

        try
        {
            return protector.Unprotect(cookie);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }
}
