using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authorization;
using Microsoft.EntityFrameworkCore;
using Weighvane.Data;
using Weighvane.Server.Hosting;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Access;

/// <summary>Decides who is asking and whether they may. Every route is closed unless it is marked open, and the role follows from the HTTP method.</summary>
internal sealed class Gatekeeper(Database database, Settings settings) : IMiddleware, IDisposable
{
    private const int BurstSeconds = 10;

    private static readonly Func<WeighvaneDb, byte[], Task<KeyRow?>> Active = EF.CompileAsyncQuery(
        (WeighvaneDb db, byte[] hash) => db.Keys.SingleOrDefault(key => key.Hash == hash && key.RevokedAt == null)
    );

    private static readonly Func<WeighvaneDb, Task<bool>> AnyKey = EF.CompileAsyncQuery(
        (WeighvaneDb db) => db.Keys.Any()
    );

    private readonly PartitionedRateLimiter<string> rates = PartitionedRateLimiter.Create<string, string>(client =>
        RateLimitPartition.GetTokenBucketLimiter(client, _ => new TokenBucketRateLimiterOptions
        {
            TokenLimit = BurstSeconds * settings.RequestsPerSecond,
            TokensPerPeriod = settings.RequestsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        })
    );

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (
            context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null
            && !(context.GetEndpoint() is null && request.Path.StartsWithSegments("/swagger"))
        )
        {
            var caller = await IdentifyAsync(context);
            Throttle(caller?.KeyId is { } id ? $"key {id}" : $"address {context.Connection.RemoteIpAddress}");
            if (caller is null)
            {
                // Basic makes a browser ask for the key, for pages that a person opens.
                context.Response.Headers.WWWAuthenticate = request
                    .Headers.Accept.ToString()
                    .Contains("text/html", StringComparison.Ordinal)
                    ? "Basic realm=\"Weighvane: any name, and your key as the password\""
                    : "Bearer";
                throw new RefusalException(
                    RefusalKind.Unauthenticated,
                    "This needs a valid key. Send it as 'Authorization: Bearer KEY'; 'weighvane keys create' makes one."
                );
            }
            bool reads = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
            var needed =
                request.Path.StartsWithSegments(AccessSetup.DashboardPath) ? KeyRole.Admin
                : reads ? KeyRole.Read
                : KeyRole.Write;
            if (caller.Role < needed)
            {
                throw Forbidden(
                    $"This needs a key with the role {needed.ToString().ToLowerInvariant()}, and yours has {caller.Role.ToString().ToLowerInvariant()}."
                );
            }
            if (!reads && IsCrossSite(request))
            {
                throw Forbidden(
                    $"A page from {Words.Quote(request.Headers.Origin.ToString())} may not write here. List its origin in the setting Weighvane__CorsOrigins."
                );
            }
            context.Features.Set(caller);
        }
        await next(context);
    }

    public void Dispose() => rates.Dispose();

    private static RefusalException Forbidden(string message) => new(RefusalKind.Forbidden, message);

    private static string? KeyOf(HttpRequest request)
    {
        // A proxy may use Authorization for a login of its own.
        if (
            request.Headers.ContainsKey("X-Api-Key")
            || !AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header)
            || header.Parameter is not { } credentials
        )
        {
            return request.Headers["X-Api-Key"].FirstOrDefault();
        }
        byte[] pair = new byte[credentials.Length];
        return !header.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) ? credentials
            : Convert.TryFromBase64String(credentials, pair, out int length)
                ? Encoding.UTF8.GetString(pair, 0, length).Split(':', 2)[^1]
            : null;
    }

    private async Task<Caller?> IdentifyAsync(HttpContext context)
    {
        await using var db = database.Open();
        if (KeyOf(context.Request) is { } key && await Active(db, Keys.Hash(key)) is { } found)
        {
            return new Caller(found.Workspace, found.Role, found.Id);
        }

        // Revoked keys count, so that revoking the last one locks the server and does not open it.
        if (await AnyKey(db))
        {
            return null;
        }

        // A page on another site can make its own name resolve to this machine, but cannot change the Host that it sends.
        var request = context.Request;
        bool local =
            (context.Connection.RemoteIpAddress is not { } peer || IPAddress.IsLoopback(peer))
            && !request
                .Headers.Keys.Intersect(["Forwarded", "X-Forwarded-For", "X-Real-IP"], StringComparer.OrdinalIgnoreCase)
                .Any()
            && (
                request.Host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
                || (IPAddress.TryParse(request.Host.Host, out var host) && IPAddress.IsLoopback(host))
            );
        return local
            ? new Caller(Caller.DefaultWorkspace, KeyRole.Admin, null)
            : throw Forbidden(
                "While no key exists, only this machine is served, as localhost or 127.0.0.1 and not through a proxy. Run 'weighvane keys create' to serve others."
            );
    }

    private void Throttle(string client)
    {
        using var lease = rates.AttemptAcquire(client);
        if (!lease.IsAcquired)
        {
            throw new RefusalException(
                RefusalKind.Busy,
                $"More than {settings.RequestsPerSecond} requests a second came from you. Slow down; ?wait= on a job saves polling."
            );
        }
    }

    // A browser sends its stored password, or nothing, of its own accord; a key in a header shows that the page was given it.
    private bool IsCrossSite(HttpRequest request)
    {
        string origin = request.Headers.Origin.ToString(),
            site = request.Headers["Sec-Fetch-Site"].ToString();
        bool foreign =
            site.Length > 0
                ? site is not ("same-origin" or "none")
                : origin.Length > 0 && !origin.EndsWith($"://{request.Host}", StringComparison.OrdinalIgnoreCase);
        bool deliberate =
            KeyOf(request) is not null
            && !request.Headers.Authorization.ToString().StartsWith("Basic", StringComparison.OrdinalIgnoreCase);
        return foreign && !deliberate && !settings.Origins().Contains(origin, StringComparer.OrdinalIgnoreCase);
    }
}
