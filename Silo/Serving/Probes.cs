using Almanac.Silo.Storage;
using Dapper;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Almanac.Silo.Serving;

/// <summary>
/// /healthz says that the process answers; /readyz that it is in the cluster and has its database. Restarting a silo does
/// not mend a database, so only readiness looks at it.
/// </summary>
internal static class Probes
{
    public static void AddAlmanacProbes(this IServiceCollection services) =>
        services.AddHealthChecks().AddCheck<Readiness>("ready", failureStatus: null, tags: null, timeout: TimeSpan.FromSeconds(2));

    public static void MapAlmanacProbes(this WebApplication app)
    {
        app.MapHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false }).AllowAnonymous();
        app.MapHealthChecks("/readyz").AllowAnonymous();
    }

    private sealed class Readiness(ISiloStatusOracle silo, Database database) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            try
            {
                await database.Read(connection => connection.ExecuteScalarAsync<int>("select 1")).WaitAsync(cancellationToken);
                return silo.CurrentStatus == SiloStatus.Active
                    ? HealthCheckResult.Healthy()
                    : HealthCheckResult.Unhealthy("The silo is not active.");
            }
            catch (AlmanacException error)
            {
                return HealthCheckResult.Unhealthy(error.Message);
            }
        }
    }
}
