using System.Xml.Linq;
using Hangfire;
using Microsoft.AspNetCore.DataProtection.Repositories;

namespace Weighvane.Server.Access;

/// <summary>Keeps the secrets behind cookies and antiforgery tokens in the database, where every API process finds them.</summary>
internal sealed class KeyRingStore(JobStorage storage) : IXmlRepository
{
    private const string Hash = "weighvane:key-ring";

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        using var connection = storage.GetConnection();
        var entries = connection.GetAllEntriesFromHash(Hash) ?? [];
        return [.. entries.Values.Select(xml => XElement.Parse(xml))];
    }

    public void StoreElement(XElement element, string friendlyName)
    {
        using var connection = storage.GetConnection();
        connection.SetRangeInHash(Hash, [new($"{Guid.NewGuid()}", element.ToString(SaveOptions.DisableFormatting))]);
    }
}
