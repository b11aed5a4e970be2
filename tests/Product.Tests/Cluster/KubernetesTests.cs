using System.Diagnostics;
using System.Net;
using k8s.Models;

namespace Almanac.Product.Tests.Cluster;

public sealed class KubernetesTests(Postgres postgres) : IClassFixture<Postgres>
{
    [Fact]
    public void Loading_is_strict() =>
        Assert.ThrowsAny<Exception>(() => Overlay.Load("apiVersion: v1\nkind: Service\nspec:\n  selecter: {}\n"));

    [Theory]
    [InlineData("cpu")]
    [InlineData("gpu")]
    public async Task An_overlay_is_whole_and_locked_down(string name)
    {
        var overlay = await Overlay.Render(name);

        Assert.Equal(3, overlay.Pods().Count);
        Assert.Empty(overlay.All<V1Secret>());
        Assert.All(overlay.Pods(), pod =>
        {
            var container = pod.Spec.Containers.Single();
            Assert.Equal((true, false), (pod.Spec.SecurityContext.RunAsNonRoot, pod.Spec.AutomountServiceAccountToken));
            Assert.False(container.SecurityContext.AllowPrivilegeEscalation);
            Assert.False(container.Resources.Limits?.ContainsKey("cpu") ?? false);
            Assert.All(container.Env, variable => Assert.True(variable.Value is null != variable.ValueFrom is null));
            Assert.Contains(overlay.All<V1NetworkPolicy>(), policy => overlay.Selected(policy.Spec.PodSelector.MatchLabels).Contains(pod));
        });
        Assert.All(overlay.All<V1Service>(), service => Assert.Contains(
            service.Spec.Ports.Single().TargetPort.Value,
            Assert.Single(overlay.Selected(service.Spec.Selector)).Spec.Containers[0].Ports.Select(port => port.Name)));
        Assert.Equal(
            [overlay.Pod("almanac-serving")], overlay.Selected(overlay.All<V1PodDisruptionBudget>().Single().Spec.Selector.MatchLabels));

        var training = overlay.Pod(overlay.All<V2HorizontalPodAutoscaler>().Single().Spec.ScaleTargetRef.Name).Spec;
        Assert.Equal(name == "gpu", training.Containers[0].Resources.Limits.ContainsKey("nvidia.com/gpu"));
        Assert.Equal(name == "gpu", training.Tolerations?.Any(toleration => toleration.Key == "nvidia.com/gpu") ?? false);
        Assert.Equal(name == "gpu" ? "almanac-cuda:0.1.0" : "almanac:0.1.0", training.Containers[0].Image);
    }

    [Fact]
    public async Task Published_silos_run_with_the_arguments_and_environment_of_the_manifests()
    {
        var (cpu, gpu, database) = (await Overlay.Render("cpu"), await Overlay.Render("gpu"), await postgres.NewDatabase());
        using var node = new RealCluster(database);
        var certificate = node.NewCertificate("tls");
        node.Shell.Write("ca.crt", certificate.ExportCertificatePem());
        await Publish(node.Shell.File("app"));

        // Each pod gets a loopback address of its own, so the manifests' ports stay as they are.
        var subnet = $"127.{1 + Environment.ProcessId % 250}.{1 + Ports.Next() % 250}";
        using var serving = Start(cpu.Pod("almanac-serving"), $"{subnet}.1");
        using var training = Start(cpu.Pod("almanac-training"), $"{subnet}.2");
        using var withoutGpu = Start(gpu.Pod("almanac-training"), $"{subnet}.3");
        await Task.WhenAll(
            serving.Says("Almanac is serving on"), training.Says("Almanac is training on"), withoutGpu.Says("CUDA was asked for"));

        using var http = new HttpClient();
        foreach (var (pod, process, address) in new[] { ("almanac-serving", serving, $"{subnet}.1"),
            ("almanac-training", training, $"{subnet}.2") })
        {
            var container = cpu.Pod(pod).Spec.Containers[0];
            Assert.Equal(container.Ports.Select(port => $"{address}:{port.ContainerPort}").Order(), process.ListeningPorts().Order());
            foreach (var probe in new[] { container.StartupProbe.HttpGet, container.LivenessProbe.HttpGet,
                container.ReadinessProbe.HttpGet })
            {
                var port = container.Ports.Single(port => port.Name == probe.Port.Value).ContainerPort;
                Assert.Equal(HttpStatusCode.OK, (await http.GetAsync($"http://{address}:{port}{probe.Path}", Wait.Token)).StatusCode);
            }
        }

        var gateway = cpu.All<V1Service>().Single(service => service.Name() == "almanac-gateway").Spec.Ports[0].Port;
        await using var client =
            AlmanacClient.ForGateway($"{subnet}.1:{gateway}", new() { ApiKey = RealCluster.Key, Trust = [certificate] });
        var started =
            await client.StartSearchAsync(DataSource.FromText(Csv.Waves()), new(), Settings.Grid("lstnet-skip", "epochs=1"), Wait.Token);
        Assert.Equal(SearchState.Done, (await client.WatchSearchAsync(started.Search.Id, Wait.Token).LastAsync(Wait.Token)).State);
        Assert.Equal(6, (await client.PredictAsync("data", cancellationToken: Wait.Token)).Points.Count);
        var silos = await Wait.Until(async () => (await client.GetStatusAsync(Wait.Token)).Silos, silos => silos.Count == 2);
        Assert.Equal([("serving-pod", 0), ("training-pod", 4)], silos.Select(silo => (silo.Name, silo.Slots.Count)));

        http.DefaultRequestHeaders.Authorization = new("Bearer", RealCluster.Key);
        var metrics = await http.GetStringAsync($"http://{subnet}.2:8080/metrics", Wait.Token);
        Assert.All(
            cpu.All<V2HorizontalPodAutoscaler>().Single().Spec.Metrics,
            scaledBy => Assert.Contains($"\n{scaledBy.External.Metric.Name}{{", metrics, StringComparison.Ordinal));

        AlmanacProcess Start(V1PodTemplateSpec pod, string address)
        {
            var container = pod.Spec.Containers[0];
            var tls = container.VolumeMounts.Single(mount => mount.Name == "tls").MountPath;
            var start = new ProcessStartInfo(node.Shell.File("app/almanac"), container.Args.Select(word => word.Replace("*", address)))
            {
                WorkingDirectory = node.Shell.File("app"),
            };
            foreach (var variable in container.Env)
            {
                start.Environment[variable.Name] = variable.Value?.Replace(tls, node.Shell.File("")) ?? variable.ValueFrom switch
                {
                    { FieldRef.FieldPath: "status.podIP" } => address,
                    { FieldRef.FieldPath: "metadata.name" } => $"{pod.Metadata.Labels["app.kubernetes.io/component"]}-pod",
                    { ResourceFieldRef.Resource: "requests.cpu" } => container.Resources.Requests["cpu"].ToString(),
                    { SecretKeyRef.Key: "api-key" } => RealCluster.Key,
                    { SecretKeyRef.Key: "connection-string" } => database,
                    _ => throw new InvalidOperationException($"The test cannot stand in for {variable.Name}."),
                };
            }

            return new AlmanacProcess(start);
        }
    }

    private static async Task Publish(string folder)
    {
        using var dotnet = new AlmanacProcess(
            new ProcessStartInfo("dotnet", ["publish", Repository.File("Cli"), "-o", folder, "--disable-build-servers"]));
        var exit = await dotnet.Exit(Wait.Limit * 3);
        Assert.True(exit.Code == 0, exit.Output);
    }
}
