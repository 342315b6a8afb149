using Npgsql;

namespace Weighvane.Server.Tests.Support;

/// <summary>A database to point programs at, and to look into or damage behind their backs.</summary>
public sealed record TestDatabase(string ConnectionString)
{
    public (string, string) Setting => ("ConnectionStrings__Weighvane", ConnectionString);

    public async Task<object?> ExecuteAsync(string sql)
    {
        await using var connection = new NpgsqlConnection(
            $"{ConnectionString};Pooling=false;GSS Encryption Mode=Disable"
        );
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }

    public async Task<long> CountAsync(string from) => (long)(await ExecuteAsync($"SELECT count(*) FROM {from}"))!;

    public Task UntilAnyAsync(string from) => Wait.UntilAsync(async () => await CountAsync(from) > 0, from);
}
