using Weighvane.Data;
using Weighvane.Server.Runtime;
using Weighvane.Storage;

namespace Weighvane.Server.Webhooks;

/// <summary>The only hosts that this process sends to. A name must be listed as the URL spells it; nothing is resolved.</summary>
internal sealed class AllowedHosts
{
    private const int MaxUrlLetters = 2000;

    /// <summary>Each is <c>host</c>, for any port, or <c>host:port</c>.</summary>
    private readonly HashSet<string> listed;

    /// <param name="setting">Hosts, separated by commas.</param>
    public AllowedHosts(string setting) => listed = [.. Settings.Items(setting).Select(Spelt)];

    public bool IsEmpty => listed.Count == 0;

    public static string AuthorityOf(Uri url) => $"{HostOf(url)}:{url.Port}";

    /// <param name="authority">As <see cref="AuthorityOf"/> gives it.</param>
    public bool Allow(string authority) =>
        listed.Contains(authority) || listed.Contains(authority[..authority.LastIndexOf(':')]);

    /// <summary>Refuses an address that no message may go to.</summary>
    public Uri Check(string text)
    {
        if (
            text.Length > MaxUrlLetters
            || !Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "" }
        )
        {
            throw Refuse.Malformed(
                $"url cannot be {Words.Quote(text)}. Give an http or https address of at most {MaxUrlLetters:N0} characters, "
                    + "with no user or password in it."
            );
        }

        if (!Allow(AuthorityOf(url)))
        {
            throw Refuse.Unusable(
                $"Webhooks may not go to {Words.Quote(AuthorityOf(url))}. "
                    + "Ask the operator to list its host in the setting Weighvane__WebhookHosts."
            );
        }

        return url;
    }

    private static string HostOf(Uri url) => url.HostNameType == UriHostNameType.IPv6 ? url.Host : url.IdnHost;

    private static string Spelt(string entry)
    {
        bool isPlain = entry.AsSpan().IndexOfAny("/@?#*") < 0;
        if (!isPlain || !Uri.TryCreate($"http://{entry}", UriKind.Absolute, out var url))
        {
            throw new StartupException(
                $"Weighvane__WebhookHosts cannot hold '{entry}'. List hosts alone or with a port, such as portal.example,127.0.0.1:9000."
            );
        }

        bool hasPort = entry.LastIndexOf(':') > entry.LastIndexOf(']');
        return hasPort ? AuthorityOf(url) : HostOf(url);
    }
}
