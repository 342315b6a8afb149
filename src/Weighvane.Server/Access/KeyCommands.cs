using Microsoft.EntityFrameworkCore;
using Weighvane.Data;
using Weighvane.Methods;
using Weighvane.Server.Hosting;
using Weighvane.Server.Http;
using Weighvane.Storage;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Access;

/// <summary><c>keys create</c>, <c>list</c> and <c>revoke</c>. Each gives what to print.</summary>
internal static class KeyCommands
{
    public static Func<Database, string> Parse(Arguments arguments) =>
        arguments.Words switch
        {
            [_, "create"] => Create(
                Input.Choice<KeyRole>(arguments.Take("role"), "--role")
                    ?? throw Refuse.Malformed("keys create needs --role read, write or admin."),
                Input.Name(arguments.Take("workspace") ?? Caller.DefaultWorkspace),
                string.Concat((arguments.Take("name") ?? "").Where(c => !char.IsControl(c)).Take(100))
            ),
            [_, "list"] => List,
            [_, "revoke", var text] when long.TryParse(text, out long id) => database => Revoke(database, id),
            _ => throw Refuse.Malformed("Use keys create, keys list, or keys revoke with the id that keys list shows."),
        };

    // The key alone goes to standard output, so that a script can capture it.
    private static Func<Database, string> Create(KeyRole role, string workspace, string name) =>
        database =>
        {
            var (key, id) = Keys.Create(database, workspace, role, name);
            Console.Error.WriteLine(
                $"Key {id} has the role {RequestJson.Name(role)} in the workspace '{workspace}'. It is shown only now. From now on every request needs a key."
            );
            return key;
        };

    private static string List(Database database)
    {
        using var db = database.Open();
        return string.Join(
            Environment.NewLine,
            db.Keys.OrderBy(key => key.Id)
                .AsEnumerable()
                .Select(key =>
                    $"{key.Id, -5} {key.Workspace, -20} {RequestJson.Name(key.Role), -6} {key.CreatedAt:yyyy-MM-dd} {(key.RevokedAt is null ? "active" : "revoked"), -8} {key.Name}"
                )
                .Prepend($"{"id", -5} {"workspace", -20} {"role", -6} {"created", -10} {"state", -8} name")
        );
    }

    private static string Revoke(Database database, long id)
    {
        using var db = database.Open();
        return
            db.Keys.Where(key => key.Id == id)
                .ExecuteUpdate(set => set.SetProperty(key => key.RevokedAt, key => key.RevokedAt ?? DateTime.UtcNow))
            == 1
            ? $"Key {id} is revoked."
            : throw Refuse.NotFound($"There is no key {id}. 'keys list' shows them.");
    }
}
