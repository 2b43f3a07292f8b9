using Microsoft.Playwright;

namespace Gaia.Xm.Cli.Tests.Reports;

/// <summary>One headless browser for all tests, started by the first that needs it.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright playwright;
    private IBrowser browser;

    public async Task<IPage> NewPage()
    {
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = Shell.Find("chromium") });
        return await browser.NewPageAsync(new() { Offline = true });
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (browser?.CloseAsync() ?? Task.CompletedTask);
        playwright?.Dispose();
    }
}
