using Deque.AxeCore.Commons;
using Deque.AxeCore.Playwright;

namespace Amsaa.Scheduler.Web.Tests.Dashboard.Driving;

internal static class Accessibility
{
    private static readonly AxeRunOptions Wcag = new()
    {
        RunOnly = new RunOnlyOptions { Type = "tag", Values = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"] },

        // Describing every element that passes is much of the work.
        ResultTypes = [ResultType.Violations],
    };

    /// <summary>Checks a page against those WCAG rules that a program can check.</summary>
    public static async Task AssertPassesAsync(IPage page)
    {
        AxeResult audit = await page.RunAxe(Wcag);

        Assert.NotEmpty(audit.Passes);
        IEnumerable<string> faults =
            audit.Violations.SelectMany(rule => rule.Nodes.Select(node => $"{rule.Id}: {node.Html}"));
        Assert.True(audit.Violations is [], $"{page.Url}\n{string.Join('\n', faults)}");
    }
}
