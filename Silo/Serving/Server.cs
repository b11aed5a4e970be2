using System.Net.Sockets;
using Almanac.Silo.Home;
using Almanac.Silo.Hosting;
using Almanac.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Almanac.Silo.Serving;

/// <param name="Store">"postgresql", or the home folder.</param>
internal sealed record ServerInfo(IReadOnlyList<string> Urls, string? Gateway, IReadOnlyList<string> Roles, string Store);

/// <summary>A long-running silo with its HTTP routes.</summary>
internal static class Server
{
    /// <summary>Time for Orleans to leave the cluster, after the slots have had theirs.</summary>
    private static readonly TimeSpan LeavingTime = TimeSpan.FromSeconds(25);

    /// <summary>Time for open requests to end once the server stops. It runs beside the slots'.</summary>
    private static readonly TimeSpan DrainingTime = TimeSpan.FromSeconds(10);

    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:Almanac"] = "Information",
        ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "Critical",

        // Its advice to use the server garbage collector would take cores from the slots.
        ["Logging:LogLevel:Orleans.Runtime.Silo"] = "Error",

        // Its first check reports the machine's whole uptime as a stall.
        ["Logging:LogLevel:Orleans.Runtime.Watchdog"] = "Error",
    };

    /// <param name="settings">As ASP.NET Core takes them: --urls U, --Almanac:Roles training.</param>
    public static async Task Run(string[] settings, HomeFolder home, Action<ServerInfo> ready, CancellationToken stopping)
    {
        var builder = NewBuilder(settings);
        var options = AlmanacOptions.Read(builder.Configuration);
        var connectionString = builder.Configuration.GetConnectionString(AlmanacOptions.Section);
        var clustered = !string.IsNullOrWhiteSpace(connectionString);
        AlmanacOptionsValidator.Validate(options, builder.Configuration, clustered);
        RequireFreePort(options, nameof(options.GatewayPort), options.GatewayPort);
        RequireFreePort(options, nameof(options.SiloPort), clustered ? options.SiloPort : 0);

        await using var hostLock = clustered ? null : await Lock(home, stopping);
        await using IClusterStore store = clustered
            ? await PostgresStore.Open(connectionString!, options, cause => Console.Error.WriteLine($"{cause} Waiting for it."), stopping)
            : await HomeStore.Open(home, options);
        builder.AddAlmanacSilo(options, store);
        builder.AddAlmanacTelemetry();
        builder.Services.AddAlmanacProbes();
        builder.Services.AddAlmanacHttp();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = options.SuspendTime + LeavingTime);

        using var drained = new CancellationTokenSource();
        await using var app = builder.Build();
        app.Lifetime.ApplicationStopping.Register(() => drained.CancelAfter(DrainingTime));
        app.Use(async (context, next) =>
        {
            using var aborting = drained.Token.Register(context.Abort);
            await next(context);
        });
        app.UseAlmanacHttp(options);
        app.MapAlmanacProbes();
        app.MapPrometheusScrapingEndpoint();
        await Start(app, stopping);
        var gateway = options.GatewayPort > 0 ? new System.Net.IPEndPoint(options.IpAddress, options.GatewayPort).ToString() : null;
        ready(new ServerInfo([.. app.Urls], gateway, options.RoleNames, clustered ? "postgresql" : home.Path));
        await app.WaitForShutdownAsync(stopping);
    }

    private static WebApplicationBuilder NewBuilder(string[] settings)
    {
        try
        {
            // Reloading would watch every file under the working folder, for settings that are read once.
            var builder = WebApplication.CreateBuilder([.. settings, "--hostBuilder:reloadConfigOnChange=false"]);
            builder.Configuration.Sources.Insert(0, new MemoryConfigurationSource { InitialData = Defaults });
            builder.Services.Configure<ConsoleLoggerOptions>(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
            return builder;
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{error.Message} It is not valid JSON.");
        }
    }

    private static async Task Start(WebApplication app, CancellationToken stopping)
    {
        try
        {
            await app.StartAsync(stopping);
        }
        catch (Exception error)
        {
            // Leaving in good order spares the other silos from finding out that this one is dead.
            await app.StopAsync(CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            stopping.ThrowIfCancellationRequested();
            throw new AlmanacException($"The silo could not start: {error.Message}", error);
        }
    }

    private static async Task<FileStream> Lock(HomeFolder home, CancellationToken stopping)
    {
        for (var told = false; ; told = true)
        {
            if (home.TryLock() is { } held)
            {
                return held;
            }

            await Console.Error.WriteAsync(told ? "" : $"Another almanac process is using '{home.Path}'. Waiting for it to end.\n");
            await Task.Delay(TimeSpan.FromMilliseconds(20), stopping);
        }
    }

    // Orleans lets sockets share a port, so two silos on one would each get half of the connections.
    private static void RequireFreePort(AlmanacOptions options, string setting, int port)
    {
        try
        {
            using var probe = port == 0 ? null : new TcpListener(options.IpAddress, port);
            probe?.Start();
        }
        catch (SocketException error)
        {
            throw new InputException($"Almanac:{setting} is {port}, but nothing can listen there on {options.Address}: {error.Message}.");
        }
    }
}
