using System.Text;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Tests.Simulation.Engine;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Core.Tests.Simulation.Fakes;

/// <summary>Defines one portfolio, overrules the daemon while the faults last, and then clears what only a person can.</summary>
internal sealed class FakePerson(World world, Cluster cluster, string portfolio, IReadOnlyList<FakeLab> labs)
{
    public async Task WorkAsync(string file)
    {
        Portfolio read = PortfolioReader.Read(Encoding.UTF8.GetBytes(file)).Portfolio ?? throw new ArgumentException($"This is no portfolio: {file}", nameof(file));
        await world.SleepAsync(0, 3);
        await cluster.CallAsync(replica => replica.Intake.DefineAsync(portfolio, read, "person", CancellationToken.None));
        for (; !world.Faults.HaveStopped; await world.SleepAsync(0.5, 2))
        {
            string project = world.Dice.Any(read.Projects).Id;
            if (world.Faults.Strikes(Fault.Withdrawal, 0.08, $"{portfolio} {project}"))
            {
                await ActAsync("withdraw", project);
            }
            else if (world.Faults.Strikes(Fault.Hold, 0.04, $"{portfolio} {project}"))
            {
                await ActAsync("hold", project);
                await world.SleepAsync(0, 6);
                await ActAsync("resume", project);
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
            await ActAsync("resume", project);
        }
    }

    private Task<bool> ActAsync(string action, string project) => cluster.TryCallAsync(async replica =>
    {
        try
        {
            var request = new ActionRequest { Project = project, Reason = "Because" };
            await replica.Desk.ActAsync(portfolio, ActionKind.Named(action), request, "person", preview: false, CancellationToken.None);
        }
        catch (RefusedException refused)
        {
            world.Loop.Note($"refused to {action}: {refused.Message}");
        }
    });
}
