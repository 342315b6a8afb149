using Microsoft.AspNetCore.WebUtilities;
using Microsoft.EntityFrameworkCore;
using Microsoft.Net.Http.Headers;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Formats;
using Weighvane.Server.Configurations;
using Weighvane.Server.Hosting;
using Weighvane.Server.Http;
using Weighvane.Storage;
using Weighvane.Storage.Datasets;
using Weighvane.Storage.Model;

namespace Weighvane.Server.Datasets;

/// <summary>Spools a request's files to disk, then reads and stores them in one transaction.</summary>
internal sealed class Uploads(Database database, Settings settings, Turnstiles turnstiles, ILogger<Uploads> logger)
{
    private const long SmallBytes = 4 << 20;

    public async Task<UploadView> ReceiveAsync(HttpRequest request, string workspace, string name, UploadQuery query)
    {
        var options = query.ToOptions(query.Kind is null ? await KindOfAsync(workspace, name) : null);
        using var scratch = new Scratch();
        var files = await SpoolAsync(request, scratch);
        return await StoreAsync(
            new DatasetRow
            {
                Workspace = workspace,
                Name = name,
                Kind = options.Kind,
            },
            files,
            query,
            request.HttpContext.RequestAborted
        );
    }

    public Task<UploadView> StoreAsync(
        DatasetRow wanted,
        IReadOnlyList<UploadedFile> files,
        UploadQuery query,
        CancellationToken cancellation
    )
    {
        long bytes = files.Sum(file => file.Content.Length);
        return turnstiles.PassAsync(
            bytes < SmallBytes ? Turnstiles.Work.SmallUpload : Turnstiles.Work.LargeUpload,
            () =>
            {
                using var activity = Telemetry.Traces.StartActivity("store upload");
                using var db = database.Open();
                using var transaction = db.Database.BeginTransaction();
                var remarks = new Remarks();
                var writer = new RevisionWriter(
                    database,
                    db,
                    wanted,
                    query.Overwrite ?? false,
                    query.Force ?? false,
                    remarks
                );
                new Intake(query.ToOptions(wanted.Kind), remarks, GribProcess.Decode).Read(files, bytes, incoming =>
                    writer.Add(incoming, cancellation)
                );
                var (revision, isNew) = writer.Finish();
                bool stored = isNew && query.DryRun != true;
                if (stored)
                {
                    ConfigurationRuns.NoteUpload(db, writer.Dataset.Id);
                    transaction.Commit();
                    Telemetry.UploadedBytes.Add(bytes);
                    logger.RevisionStored(revision.Number, wanted.Name, wanted.Workspace, bytes);
                }
                return new UploadView(writer.Dataset, revision, writer.Layout!)
                {
                    Stored = stored,
                    Added = isNew ? revision.Added : 0,
                    Changed = isNew ? revision.Changed : 0,
                    Formats = writer.Formats,
                    Inferences = remarks.Inferences,
                    Warnings = remarks.Warnings,
                };
            },
            cancellation
        );
    }

    private async Task<DatasetKind?> KindOfAsync(string workspace, string name)
    {
        await using var db = database.Open();
        return await db
            .Datasets.Where(dataset => dataset.Workspace == workspace && dataset.Name == name)
            .Select(dataset => (DatasetKind?)dataset.Kind)
            .SingleOrDefaultAsync();
    }

    private async Task<List<UploadedFile>> SpoolAsync(HttpRequest request, Scratch scratch)
    {
        var files = new List<UploadedFile>();
        async Task Spool(string name, Stream content)
        {
            InputLimits.Check(
                files.Count + 1,
                InputLimits.Parts,
                "or more files in the request",
                "Send them as one zip file, or in several uploads."
            );
            files.Add(new UploadedFile(name, scratch.NewFile()));
            await content.CopyToAsync(files[^1].Content, 256 << 10, request.HttpContext.RequestAborted);
        }
        await request.ReadBodyAsync(
            settings.MaxUploadBytes,
            "Compress it, or send it in several uploads to the same dataset.",
            async () =>
            {
                if (
                    request.GetTypedHeaders().ContentType is not { } type
                    || !type.Type.Equals("multipart", StringComparison.OrdinalIgnoreCase)
                )
                {
                    await Spool("", request.Body);
                    return;
                }
                try
                {
                    var parts = new MultipartReader(
                        HeaderUtilities.RemoveQuotes(type.Boundary).Value is { Length: > 0 and <= 200 } boundary
                            ? boundary
                            : throw new InvalidDataException("It has no boundary."),
                        request.Body,
                        64 << 10
                    );
                    while (await parts.ReadNextSectionAsync(request.HttpContext.RequestAborted) is { } part)
                    {
                        await Spool(
                            part.AsFileSection()?.FileName
                                ?? throw Refuse.Malformed(
                                    $"The form field {Words.Quote(part.GetContentDispositionHeader()?.Name.Value)} is not a file. Send only files in the form (curl -F files=@FILE), and parameters in the query."
                                ),
                            part.Body
                        );
                    }
                }
                catch (Exception error)
                    when (error is InvalidDataException
                        || (
                            error.GetType() == typeof(IOException)
                            && error.Message.Contains("end of Stream", StringComparison.OrdinalIgnoreCase)
                        )
                    )
                {
                    throw Refuse.Malformed(
                        $"The multipart body cannot be read: {error.Message} Let the client write its own Content-Type, or send one file as raw bytes."
                    );
                }
            }
        );
        return files;
    }
}
