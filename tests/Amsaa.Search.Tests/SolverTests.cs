namespace Amsaa.Search.Tests;

public class SolverTests
{
    private const int Leave = 0;
    private const int Play = 1;

    private static readonly (int, double)[] FairCoin = [(0, 1), (1, 1)];

    public static TheoryData<Algorithm> Algorithms => [.. Enum.GetValues<Algorithm>()];

    [Theory]
    [InlineData(Algorithm.Amsaa, Leave, 6)]
    [InlineData(Algorithm.OneStep, Play, 10)]
    public void Only_one_step_believes_that_it_will_call_a_coin_rightly(Algorithm algorithm, int decision, double value)
    {
        Solution best = Solve(FairCoin, new SolveOptions { Scale = 10, Algorithm = algorithm })!;

        Assert.Equal((decision, 2), (best.Decision, best.Scenarios));
        Assert.Equal(value, best.Value, 1e-9);
    }

    [Theory]
    [InlineData(4, Play, 8)]
    [InlineData(1.5, Leave, 6)]
    public void Weights_count_and_a_tie_goes_to_the_decision_listed_first(double heads, int decision, double value)
    {
        Solution best = Solve([(0, 1), (1, heads)], new SolveOptions { Scale = 10 })!;

        Assert.Equal(decision, best.Decision);
        Assert.Equal(value, best.Value, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Cancellation_gives_the_answer_of_the_last_sample_solved(Algorithm algorithm)
    {
        using var cancellation = new CancellationTokenSource();
        IEnumerable<(int, double)> Endless()
        {
            for (int drawn = 0; ; drawn++)
            {
                if (drawn == 100)
                {
                    cancellation.Cancel();
                }

                yield return (drawn % 2, 1);
            }
        }

        var options = new SolveOptions { Scale = 10, Algorithm = algorithm };
        Solution stopped = Solver.Solve(() => new CoinGame(), [0], Endless(), options, cancellation.Token)!;

        Assert.InRange(stopped.Scenarios, 90, 100);
        Assert.Equal(Solve(Endless().Take(stopped.Scenarios), options)!.Value, stopped.Value, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void With_no_time_there_is_no_answer(Algorithm algorithm) =>
        Assert.Null(Solve(FairCoin, new SolveOptions { Scale = 10, Algorithm = algorithm, Deadline = TimeSpan.Zero }));

    [Fact]
    public void The_longest_deadline_is_as_good_as_none() =>
        Assert.Equal(2, Solve(FairCoin, new SolveOptions { Scale = 10, Deadline = TimeSpan.MaxValue })!.Scenarios);

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void An_amount_beyond_the_scale_is_refused_from_any_thread(Algorithm algorithm)
    {
        var options = new SolveOptions { Scale = 7, Algorithm = algorithm, Threads = 2 };

        Exception refusal = Assert.Throws<InvalidOperationException>(() => Solve(FairCoin, options));

        Assert.Contains("Raise SolveOptions.Scale", refusal.Message);
    }

    [Fact]
    public void A_negative_decision_is_refused()
    {
        var options = new SolveOptions { Scale = 10 };
        CancellationToken cancellation = TestContext.Current.CancellationToken;

        Exception refusal = Assert.Throws<InvalidOperationException>(
            () => Solver.Solve(() => new CoinGame(firstDecision: -1), [0], FairCoin, options, cancellation));

        Assert.Contains("ListDecisions gave -1", refusal.Message);
    }

    [Fact]
    public void Bad_arguments_are_refused_with_the_reason()
    {
        var sound = new SolveOptions { Scale = 10 };
        static void Refuses(string reason, Func<Solution?> call) =>
            Assert.Contains(reason, Assert.ThrowsAny<ArgumentException>(call).Message);
        static void RefusesOptions(string reason, SolveOptions options) =>
            Refuses(reason, () => Solve(FairCoin, options));

        Refuses("at least one scenario", () => Solve([], sound));
        Refuses("Scenario 1 has weight 0", () => Solve([(0, 1), (1, 0)], sound));
        Refuses("positive and finite", () => Solve([(0, double.NaN)], sound));
        RefusesOptions("Scale is 0", new SolveOptions { Scale = 0 });
        RefusesOptions("Threads is 0", new SolveOptions { Scale = 10, Threads = 0 });
        RefusesOptions("MemoryCapBytes is 5", new SolveOptions { Scale = 10, MemoryCapBytes = 5 });
        RefusesOptions("Use Amsaa or OneStep", new SolveOptions { Scale = 10, Algorithm = (Algorithm)9 });
        RefusesOptions("zero or more", new SolveOptions { Scale = 10, Deadline = TimeSpan.FromSeconds(-1) });
        Refuses("state is final", () => Solver.Solve(() => new CoinGame(), [CoinGame.Over], FairCoin, sound));
        Refuses("at least one integer", () => Solver.Solve(() => new CoinGame(), [], FairCoin, sound));
        Refuses("returned null", () => Solver.Solve(() => null!, [0], FairCoin, sound));
    }

    private static Solution? Solve(IEnumerable<(int, double)> coins, SolveOptions options) =>
        Solver.Solve(() => new CoinGame(), [0], coins, options, TestContext.Current.CancellationToken);

    /// <summary>Leave with 6, or play and then call a hidden coin for 10.</summary>
    private sealed class CoinGame(int firstDecision = 0) : IExogenousMdp<int>
    {
        public const int Calling = 1;
        public const int Over = 2;

        public void ListDecisions(ReadOnlySpan<int> state, List<int> decisions) =>
            decisions.AddRange(state[0] >= Over ? [] : [firstDecision, 1]);

        public ulong Observe(ReadOnlySpan<int> state, int decision, int scenario) =>
            state[0] == Calling ? (ulong)scenario : 0;

        public double Advance(Span<int> state, int decision, int scenario)
        {
            if (state[0] == Calling)
            {
                state[0] = Over + 1 + scenario;
                return decision == scenario ? 10 : 0;
            }

            state[0] = decision == Leave ? Over : Calling;
            return decision == Leave ? 6 : 0;
        }

        public double OfflineValue(ReadOnlySpan<int> state, int scenario) => state[0] >= Over ? 0 : 10;
    }
}
