using Weighvane.Data;

namespace Weighvane.Server.Workbench;

internal static class PostedForm
{
    public static async Task<IFormCollection> FormAsync(this HttpRequest request)
    {
        if (!request.HasFormContentType)
        {
            throw Refuse.Malformed("This address takes the form of its page. Programs use the routes under /v1.");
        }

        try
        {
            return await request.ReadFormAsync(request.HttpContext.RequestAborted);
        }
        catch (InvalidDataException error)
        {
            throw Refuse.Malformed($"The form cannot be read: {error.Message} Send so large a request to the API.");
        }
    }
}
