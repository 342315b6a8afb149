using Weighvane.Storage.Model;

namespace Weighvane.Server.Access;

/// <summary>Who is asking. Every query is made within this workspace.</summary>
/// <param name="KeyId">Null while the server has no keys.</param>
internal sealed record Caller(string Workspace, KeyRole Role, long? KeyId)
{
    public const string DefaultWorkspace = "default";

    public static ValueTask<Caller> BindAsync(HttpContext context) =>
        ValueTask.FromResult(context.Features.Get<Caller>()!);

    /// <summary>An admin may do all that a writer may, and a writer all that a reader may.</summary>
    public bool May(KeyRole needed) => Role == KeyRole.Admin || Role == needed || needed == KeyRole.Read;
}
