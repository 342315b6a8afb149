using System.Buffers.Text;
using System.ComponentModel;
using System.Text;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;
using Weighvane.Data;

namespace Weighvane.Server.Http;

/// <summary>One page of a list.</summary>
/// <param name="Next">The cursor of the next page; null on the last.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next);

internal sealed record PageQuery(
    [FromQuery(Name = "limit"), Description("Items on a page: 1 to 1000, by default 100.")] int? Limit,
    [FromQuery(Name = "cursor"), Description("The `next` of the page before.")] string? Cursor
)
{
    private const int DefaultLimit = 100;
    private const int MaxLimit = 1000;

    /// <summary>The key of the last item of the page before.</summary>
    public string? After()
    {
        if (Cursor is null)
        {
            return null;
        }

        string? key = Base64Url.IsValid(Cursor) ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(Cursor)) : null;
        if (key is null || key.Any(char.IsControl))
        {
            throw BadCursor();
        }

        return key;
    }

    public T? After<T>()
        where T : struct, IParsable<T>
    {
        if (After() is not { } key)
        {
            return null;
        }

        if (!T.TryParse(key, null, out var parsed))
        {
            throw BadCursor();
        }

        return parsed;
    }

    public async Task<Page<TView>> ReadAsync<TRow, TView>(
        IQueryable<TRow> ordered,
        Func<TRow, object> key,
        Func<TRow, TView> view
    )
    {
        int limit = Limit ?? DefaultLimit;
        if (limit is < 1 or > MaxLimit)
        {
            throw Refuse.Malformed($"limit must be from 1 to {MaxLimit}.");
        }

        var rows = await ordered.Take(limit + 1).ToListAsync();
        string? next =
            rows.Count > limit ? Base64Url.EncodeToString(Encoding.UTF8.GetBytes($"{key(rows[limit - 1])}")) : null;
        return new Page<TView>([.. rows.Take(limit).Select(view)], next);
    }

    private static RefusalException BadCursor() =>
        Refuse.Malformed("cursor is not one that this list gave. Use the 'next' of the page before, or leave it out.");
}
