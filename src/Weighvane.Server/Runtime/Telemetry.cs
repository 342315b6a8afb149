using System.Diagnostics;
using System.Diagnostics.Metrics;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace Weighvane.Server.Runtime;

/// <summary>Metrics and traces. They go nowhere unless <c>OTEL_EXPORTER_OTLP_ENDPOINT</c> is set.</summary>
internal static class Telemetry
{
    private const string Name = "Weighvane";

    private static readonly Meter Meter = new(Name);

    public static ActivitySource Traces { get; } = new(Name);

    public static Counter<long> JobsEnded { get; } =
        Meter.CreateCounter<long>("weighvane.jobs.ended", description: "Jobs that ended, by status.");

    public static Histogram<double> StepSeconds { get; } =
        Meter.CreateHistogram<double>("weighvane.step.duration", "s", "The time of one tile or finish.");

    public static Counter<long> UploadedBytes { get; } =
        Meter.CreateCounter<long>("weighvane.upload.size", "By", "Bytes of accepted uploads.");

    public static void AddTelemetry(this IHostApplicationBuilder builder)
    {
        if (!string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            builder
                .Services.AddOpenTelemetry()
                .ConfigureResource(resource =>
                    resource.AddService(
                        builder.Configuration["OTEL_SERVICE_NAME"] ?? "weighvane",
                        serviceVersion: Settings.Version
                    )
                )
                .WithMetrics(metrics =>
                    metrics.AddMeter(Name, "Microsoft.AspNetCore.Hosting", "Npgsql", "System.Runtime")
                )
                .WithTracing(traces => traces.AddSource(Name, "Microsoft.AspNetCore"))
                .WithLogging()
                .UseOtlpExporter();
        }
    }
}
