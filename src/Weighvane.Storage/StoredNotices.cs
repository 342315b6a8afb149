using Weighvane.Data;

namespace Weighvane.Storage;

/// <summary>Notices as rows keep them: an array of messages, and beside it an array of their codes.</summary>
public static class StoredNotices
{
    public static string[] Messages(IEnumerable<Notice> notices) => [.. notices.Select(notice => notice.Message)];

    public static string[] Codes(IEnumerable<Notice> notices) => [.. notices.Select(notice => notice.Code)];

    /// <param name="codes">Empty in rows of storage format 1.</param>
    public static IReadOnlyList<Notice> Read(string[] codes, string[] messages) =>
        [
            .. messages.Select(
                (message, index) => new Notice(codes.ElementAtOrDefault(index) ?? NoticeCodes.Unclassified, message)
            ),
        ];
}
