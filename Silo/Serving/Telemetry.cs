using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace Almanac.Silo.Serving;

internal static class Telemetry
{
    /// <summary>Metrics for Prometheus to pull, and pushed over OTLP too where the standard variables name an endpoint.</summary>
    public static void AddAlmanacTelemetry(this WebApplicationBuilder builder) => builder.Services.AddOpenTelemetry()
        .ConfigureResource(resource => resource.AddService(builder.Configuration["OTEL_SERVICE_NAME"] ?? "almanac"))
        .WithMetrics(metrics =>
        {
            metrics.AddMeter(nameof(Almanac), "System.Runtime").AddPrometheusExporter();
            if ((builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]
                ?? builder.Configuration["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT"]) is not null)
            {
                metrics.AddOtlpExporter();
            }
        });
}
