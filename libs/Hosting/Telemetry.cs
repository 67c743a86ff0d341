using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using ShockPlatform.Pipeline.Running;

namespace ShockPlatform.Hosting;

/// <summary>
/// Traces, metrics and JSON logs. They are exported when OTEL_EXPORTER_OTLP_ENDPOINT is set.
/// </summary>
internal static class Telemetry
{
    private const string Name = "ShockPlatform";

    private static readonly Meter Meter = new(Name);
    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000],
    };

    public static ActivitySource Source { get; } = new(Name);

    public static Histogram<double> QueueWait { get; } =
        Meter.CreateHistogram(
            "shock.step.queue_wait",
            "s",
            "From a step's release until a worker has room for it.",
            null,
            Seconds
        );

    public static Histogram<double> StepTime { get; } =
        Meter.CreateHistogram(
            "shock.step.duration",
            "s",
            "From a step's claim until its completion.",
            null,
            Seconds
        );

    public static Counter<long> StepFailures { get; } =
        Meter.CreateCounter<long>(
            "shock.step.failures",
            "{attempt}",
            "Attempts that threw, or whose worker was lost."
        );

    public static Counter<long> RunsFinished { get; } =
        Meter.CreateCounter<long>(
            "shock.runs.finished",
            "{run}",
            "Runs that ended, by their state."
        );

    public static KeyValuePair<string, object?> Tag(string key, Enum value) =>
        new(key, value.ToString());

    public static void AddTelemetry(this WebApplicationBuilder builder, string service)
    {
        builder
            .Logging.AddJsonConsole(console =>
            {
                console.IncludeScopes = true;
                console.UseUtcTimestamp = true;
                console.TimestampFormat = "O";
            })
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .Configure(logging =>
                logging.ActivityTrackingOptions =
                    ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId
            )
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
            .AddFilter("Grpc", LogLevel.Warning);
        OpenTelemetryBuilder telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource
                    .AddService($"shock-{service}", serviceVersion: EngineBuild.Version)
                    // Last, so that OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES win.
                    .AddEnvironmentVariableDetector()
            )
            .WithTracing(tracing =>
                tracing
                    .AddProcessor(new RequestsOnly())
                    .AddSource(Name)
                    .AddAspNetCoreInstrumentation(requests =>
                        requests.Filter = context =>
                            context.Request.Path.Value is not ("/healthz" or "/readyz")
                    )
            )
            .WithMetrics(metrics => metrics.AddMeter(Name).AddAspNetCoreInstrumentation());
        if (!string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            // A span for each statement is only worth its cost if it goes somewhere.
            telemetry.WithTracing(tracing => tracing.AddSource("Npgsql")).UseOtlpExporter();
        }
    }

    // Background polling of the database would otherwise start a trace several times a second.
    // This is no sampler, since that would take the place of OTEL_TRACES_SAMPLER's.
    private sealed class RequestsOnly : BaseProcessor<Activity>
    {
        public override void OnStart(Activity data)
        {
            if (data.Kind == ActivityKind.Client && data.ParentSpanId == default)
            {
                data.IsAllDataRequested = false;
                data.ActivityTraceFlags &= ~ActivityTraceFlags.Recorded;
            }
        }
    }
}
