using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Almanac.Product.Tests.Dashboard;

/// <summary>A page, and all that went wrong in it: console errors, exceptions and dialogs that a script opened.</summary>
internal sealed record Tab(IPage Page, ConcurrentQueue<string> Faults)
{
    public ILocator Role(AriaRole role, string name) => Page.GetByRole(role, new() { Name = name, Exact = true });

    public Task Press(string button) => Role(AriaRole.Button, button).ClickAsync();

    /// <summary>Waits until a chart has many pixels of the forecast's blue. Axes, grids and history are grey.</summary>
    public async Task SeeForecastIn(string chart) => await Page.WaitForFunctionAsync(
        """
        canvas => {
          const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          return data.filter((red, i) => i % 4 === 0 && data[i + 3] > 128 && data[i + 2] - red > 100).length > 50;
        }
        """,
        await Role(AriaRole.Img, chart).Locator("canvas").ElementHandleAsync());

    /// <summary>The cells of a table's column.</summary>
    public async Task<IReadOnlyList<string>> Column(string table, int position)
    {
        await Role(AriaRole.Group, table).WaitForAsync(new() { State = WaitForSelectorState.Attached });
        return await Role(AriaRole.Group, table).Locator($"td:nth-child({position})").AllTextContentsAsync();
    }
}

/// <summary>The machine's Chromium, started when a test first asks for a page.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string Program = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> started = new(Start);

    public async ValueTask DisposeAsync()
    {
        if (started.IsValueCreated)
        {
            var (driver, browser) = await started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }

    /// <summary>With cookies of its own. Skips the test where Chromium is not installed.</summary>
    internal async Task<Tab> NewTab(bool offline = false)
    {
        Assert.SkipWhen(Program is null, "Chromium is not installed.");
        var (page, faults) = (await (await started.Value).Browser.NewPageAsync(new() { Offline = offline }), new ConcurrentQueue<string>());
        page.SetDefaultTimeout((float)Wait.Limit.TotalMilliseconds);
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Console += (_, message) => (message.Type == "error" ? faults : null)?.Enqueue(message.Text);
        page.Dialog += (_, dialog) =>
        {
            faults.Enqueue($"A script opened a dialog: {dialog.Message}");
            _ = dialog.DismissAsync();
        };
        return new Tab(page, faults);
    }

    private static async Task<(IPlaywright, IBrowser)> Start()
    {
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new() { ExecutablePath = Program, Args = ["--disable-gpu", "--disable-quic"] }));
    }
}
