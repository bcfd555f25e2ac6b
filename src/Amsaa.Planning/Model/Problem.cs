using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;

namespace Amsaa.Planning.Model;

/// <summary>
/// What is left to do in a situation, flattened for the planners. Time 0 is the situation's present, money is
/// discounted to it, and projects that have ended are left out. It never changes, so threads may share it.
/// </summary>
internal sealed class Problem
{
    private readonly int[] _releases;

    /// <param name="timer">Null to finish however long it takes.</param>
    public Problem(Situation situation, ModelBuildTimer? timer = null)
    {
        Situation = situation;
        (int tasks, int steps, int endings) = Count(situation, timer);
        TaskCount = tasks;
        Steps = new ChainStep[steps];
        Endings = new StepOutcome[endings];
        Pools = new Pools(situation.Portfolio, tasks);

        var builder = new ChainBuilder(situation, Steps, Endings, Pools, timer);
        Chains = [.. Enumerable.Range(0, situation.Projects.Length)
            .Where(project => situation.Projects[project].Stage != ProjectStage.Ended)
            .Select(builder.Add)];
        _releases = [.. Chains.Select(chain => chain.Release).Where(release => release > 0).Distinct().Order()];
        LastTick = Chains.Sum(chain => chain.LongestTicks) + _releases.LastOrDefault();
        MostEndings = builder.MostEndings;
        Money = new CashFlows(situation, Chains, LastTick);

        IEnumerable<int> projects = Enumerable.Range(0, Chains.Length);
        LastUsefulTick = Math.Min(LastTick + 1, projects.Select(Money.WorthlessFrom).DefaultIfEmpty().Max());
        Scale = Math.Max(1e-9, builder.DearestCosts + projects.Sum(project => Money.Revenue(project, 0)));
    }

    public Situation Situation { get; }

    /// <summary>To the planners, a project's number is its place here.</summary>
    public ImmutableArray<Chain> Chains { get; }

    public ChainStep[] Steps { get; }

    public StepOutcome[] Endings { get; }

    public int TaskCount { get; }

    public Pools Pools { get; }

    public CashFlows Money { get; }

    /// <summary>Every schedule is over by then.</summary>
    public int LastTick { get; }

    /// <summary>Nothing that ends then or later can earn anything.</summary>
    public int LastUsefulTick { get; }

    /// <summary>Of any one task.</summary>
    public int MostEndings { get; }

    /// <summary>No profit or loss can be larger.</summary>
    public double Scale { get; }

    /// <summary>Values closer than this are equal, for the rule that ties go to the choice that starts more.</summary>
    public double TieTolerance => Scale * 1e-10;

    public int FirstTaskOf(int project) => Steps[Chains[project].FirstStep].Task;

    /// <summary>The number here of a task of the portfolio, or -1 if its project has ended.</summary>
    public int NumberOf(int project, int task) => Chains
        .Where(chain => chain.Index == project)
        .Select(chain => Steps[chain.FirstStep].Task + task - Situation.Projects[project].Task)
        .FirstOrDefault(-1);

    public bool IsReadyNow(int project) => Chains[project] is { IsRunning: false, Release: 0 };

    /// <summary>What starting a step is expected to earn: revenue if it is its project's last, less its cost.</summary>
    public double RewardOf(int step, int time)
    {
        ref readonly ChainStep started = ref Steps[step];
        double reward = -started.MeanCost * Money.Discount(time);
        for (int i = 0; i < started.Odds.Length; i++)
        {
            StepOutcome ending = Endings[started.FirstEnding + i];
            bool finishes = ending.Next == ChainStep.Finished;
            reward += finishes ? started.Odds[i] * Money.Revenue(started.Project, time + ending.Duration) : 0;
        }

        return reward;
    }

    /// <summary>The first release after <paramref name="time"/>, or <see cref="int.MaxValue"/>.</summary>
    public int NextRelease(int time)
    {
        foreach (int release in _releases)
        {
            if (release > time)
            {
                return release;
            }
        }

        return int.MaxValue;
    }

    /// <summary>What the running tasks leave of each pool.</summary>
    public int[] FreeNow()
    {
        int[] free = [.. Pools.Capacity];
        for (int project = 0; project < Chains.Length; project++)
        {
            if (Chains[project].IsRunning)
            {
                Pools.Take(FirstTaskOf(project), free);
            }
        }

        return free;
    }

    private static (int Tasks, int Steps, int Endings) Count(Situation situation, ModelBuildTimer? timer)
    {
        int tasks = 0;
        int steps = 0;
        int endings = 0;
        for (int project = 0; project < situation.Projects.Length; project++)
        {
            ProjectProgress progress = situation.Projects[project];
            ImmutableArray<ProjectTask> all = situation.Portfolio.Projects[project].Tasks;
            for (int task = progress.Task; progress.Stage != ProjectStage.Ended && task < all.Length; task++)
            {
                timer?.Read(all[task].Odds.Length);
                tasks++;
                steps += task == progress.Task ? 1 : ChainBuilder.StepsOf(all[task]);
                endings += all[task].Outcomes.Length;
            }
        }

        return (tasks, steps, endings);
    }
}
