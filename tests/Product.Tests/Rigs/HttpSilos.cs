using Almanac.Grains.Forecasts;
using Almanac.Silo.Hosting;
using Almanac.Silo.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Almanac.Product.Tests.Rigs;

/// <summary>The same silos, whose client speaks HTTP to a real server on loopback.</summary>
public sealed class HttpSilos : TrainingSilos
{
    private readonly List<WebApplication> servers = [];

    public string Url { get; private set; }

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Client = AlmanacClient.ForServer(Url = await Serve(new()));
    }

    public override async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await Task.WhenAll(servers.Select(server => server.DisposeAsync().AsTask()));
        await base.DisposeAsync();
    }

    /// <summary>The URL of a further server on the first silo.</summary>
    /// <param name="proxy">Stands between the server and its clients.</param>
    internal async Task<string> Serve(
        AlmanacOptions options, Func<HttpContext, RequestDelegate, Task> proxy = null, Admission admission = null)
    {
        var (silo, builder) = (Services.First(), WebApplication.CreateSlimBuilder(["--hostBuilder:reloadConfigOnChange=false"]));
        builder.Logging.SetMinimumLevel(LogLevel.Error);
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Services.AddSingleton(silo.GetRequiredService<IGrainFactory>()).AddAlmanacHttp();
        builder.Services.AddSingleton(
            admission is null ? silo.GetRequiredService<Forecasting>() : ActivatorUtilities.CreateInstance<Forecasting>(silo, admission));
        var app = builder.Build();
        servers.Add(app);
        app.Use(proxy ?? ((context, next) => next(context)));
        app.UseAlmanacHttp(options);
        await app.StartAsync();
        return app.Urls.Single();
    }
}

[CollectionDefinition(nameof(HttpSilos))]
public sealed class SharedHttpSilos : ICollectionFixture<HttpSilos>;
