using TorchSharp;

namespace Almanac.Models.Tests;

public class NativeLibraryTests
{
    [Fact]
    public void Libtorch_loads_and_differentiates()
    {
        using var scope = torch.NewDisposeScope();
        var x = torch.tensor(new[] { 3f }, requires_grad: true);
        (x * x).sum().backward();
        Assert.Equal(6f, x.grad.item<float>());
    }
}
