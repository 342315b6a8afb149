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
    /// <summary>The key of the last item of the page before.</summary>
    public string? After() =>
        Cursor is null ? null
        : Base64Url.IsValid(Cursor)
        && Encoding.UTF8.GetString(Base64Url.DecodeFromChars(Cursor)) is var key
        && !key.Any(char.IsControl)
            ? key
        : throw BadCursor();

    public T? After<T>()
        where T : struct, IParsable<T> =>
        After() is not { } key ? null
        : T.TryParse(key, null, out var parsed) ? parsed
        : throw BadCursor();

    public async Task<Page<TView>> ReadAsync<TRow, TView>(
        IQueryable<TRow> ordered,
        Func<TRow, object> key,
        Func<TRow, TView> view
    )
    {
        int limit = Limit is null or (>= 1 and <= 1000)
            ? Limit ?? 100
            : throw Refuse.Malformed("limit must be from 1 to 1000.");
        var rows = await ordered.Take(limit + 1).ToListAsync();
        return new Page<TView>(
            [.. rows.Take(limit).Select(view)],
            rows.Count > limit ? Base64Url.EncodeToString(Encoding.UTF8.GetBytes($"{key(rows[limit - 1])}")) : null
        );
    }

    private static RefusalException BadCursor() =>
        Refuse.Malformed("cursor is not one that this list gave. Use the 'next' of the page before, or leave it out.");
}
