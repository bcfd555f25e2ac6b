using System.Text;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.SimulatedLabs;

namespace Amsaa.Scheduler.Tests;

public sealed class WorklistTests
{
    [Fact]
    public async Task A_command_that_arrives_after_its_own_cancellation_is_not_run()
    {
        Portfolio portfolio = PortfolioReader.Read(Encoding.UTF8.GetBytes(Sample.Certain)).Portfolio!;
        var worklist = new Worklist("lab-1", new FakeLabWork(portfolio, seed: 0), log: _ => { }, warn: _ => { });
        var late = new LabCommand("late", "certain", "urgent", "assay", "lab-1", DateTimeOffset.UnixEpoch);
        List<string> reported = [];

        worklist.Receive(new LabCancellation("late", "urgent", "assay", "lab-1", "aborted"));
        worklist.Receive(late);
        worklist.Receive(late with { CommandId = "next" });
        await worklist.SendDueAsync(DateTimeOffset.MaxValue, report =>
        {
            reported.Add(report.CommandId);
            return Task.CompletedTask;
        });

        Assert.Equal(["next"], reported);
    }
}
