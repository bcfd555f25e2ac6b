using System.Text;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>Defines a portfolio, overrules the daemon during the faults, then clears what only a person can.</summary>
internal sealed class FakePerson(World world, Cluster cluster, string portfolio, IReadOnlyList<FakeLab> labs)
{
    public async Task WorkAsync(string file)
    {
        Portfolio read = PortfolioReader.Read(Encoding.UTF8.GetBytes(file)).Portfolio
            ?? throw new ArgumentException($"This is no portfolio: {file}", nameof(file));
        await world.SleepAsync(0, 3);
        await cluster.CallAsync(
            replica => replica.Definitions.DefineAsync(portfolio, read, "person", CancellationToken.None));
        for (; !world.Faults.HaveStopped; await world.SleepAsync(0.5, 2))
        {
            ProjectId project = world.Dice.Any(read.Projects).Id;
            if (world.Faults.Strikes(Fault.Withdrawal, 0.08, $"{portfolio} {project}"))
            {
                await ActAsync(new WithdrawCommand(new AttemptReference(Project: project)));
            }
            else if (world.Faults.Strikes(Fault.Hold, 0.04, $"{portfolio} {project}"))
            {
                await ActAsync(new HoldProject(project));
                await world.SleepAsync(0, 6);
                await ActAsync(new ResumeProject(project));
            }
        }
    }

    /// <summary>Adds news only where the log shows a need, since any news would also cure a stall.</summary>
    public async Task TidyAsync()
    {
        foreach (FakeLab lab in labs.Where(lab => world.Checker.LogOf(portfolio).LabsDown.Contains(lab.Id)))
        {
            lab.SayItIsUp();
        }

        foreach (string project in world.Checker.LogOf(portfolio).ProjectsToResume)
        {
            await ActAsync(new ResumeProject(project));
        }
    }

    private Task<bool> ActAsync(PortfolioAction action) => cluster.TryCallAsync(async replica =>
    {
        try
        {
            PortfolioAction request = action with { Reason = "Because" };
            await replica.Actions.ActAsync(portfolio, request, "person", preview: false, CancellationToken.None);
        }
        catch (RefusedException refused)
        {
            world.Loop.Note($"refused to {action.GetType().Name}: {refused.Message}");
        }
    });
}
