using System.Diagnostics;
using k8s;
using k8s.Models;

namespace Almanac.Product.Tests.Cluster;

/// <summary>A kustomize overlay, rendered and loaded strictly: an unknown field is an error.</summary>
internal sealed class Overlay(List<object> objects)
{
    public static async Task<Overlay> Render(string name)
    {
        Assert.SkipUnless(
            Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Combine(folder, "kubectl"))),
            "kubectl is not installed.");

        // Some builds of kubectl ask their cluster for its version first, so it gets a port of ours to ask.
        using var folder = new ScratchFolder();
        var config = folder.Write("config", $$$"""
            { "apiVersion": "v1", "kind": "Config", "current-context": "none",
              "contexts": [{ "name": "none", "context": { "cluster": "none" }}],
              "clusters": [{ "name": "none", "cluster": { "server": "http://127.0.0.1:{{{Ports.Next()}}}" }}] }
            """);
        using var kubectl = new AlmanacProcess(new ProcessStartInfo("kubectl", ["kustomize", Repository.File($"k8s/overlays/{name}")])
        {
            Environment = { ["KUBECONFIG"] = config, ["HOME"] = folder.Path },
        });
        return Load((await kubectl.Exit()).Succeeded().Output);
    }

    public static Overlay Load(string yaml) => new(KubernetesYaml.LoadAllFromString(yaml, strict: true));

    public List<T> All<T>() => [.. objects.OfType<T>()];

    public List<V1PodTemplateSpec> Pods() =>
        [.. All<V1Deployment>().Select(owner => owner.Spec.Template), .. All<V1StatefulSet>().Select(owner => owner.Spec.Template)];

    public V1PodTemplateSpec Pod(string deployment) => All<V1Deployment>().Single(owner => owner.Name() == deployment).Spec.Template;

    public List<V1PodTemplateSpec> Selected(IDictionary<string, string> selector) =>
        Pods().FindAll(pod => !selector.Except(pod.Metadata.Labels).Any());
}
