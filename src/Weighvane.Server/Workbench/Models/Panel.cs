using Weighvane.Data;
using Weighvane.Server.Pictures;
using Weighvane.Server.Reports;
using Weighvane.Server.Results;

namespace Weighvane.Server.Workbench.Models;

/// <summary>A picture that the browser fetches from the API, where it can also have the data.</summary>
/// <param name="Refusal">Why the API would not draw it, if it would not.</param>
internal sealed record Panel(string Title, ResultAddress Address, string? Refusal)
{
    public static Panel Of(JobResults results, string title, ResultAddress address)
    {
        try
        {
            Picture.Check(address.Open(results));
            return new Panel(title, address, null);
        }
        catch (RefusalException refusal)
        {
            return new Panel(title, address, refusal.Message);
        }
    }
}
