using System.Text.Json;
using Amsaa.Planning;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class RandomHistoryTests
{
    private const int Steps = 90;

    [Fact]
    public void Whatever_happens_the_rules_hold_the_books_are_right_and_the_stored_form_gives_the_same_state()
    {
        HashSet<string> seen = [];
        Assert.All(
            Enumerable.Range(1, Repetition.Of(quick: 40, thorough: 100)),
            seed => seen.UnionWith(CheckHistory(seed).Select(EventJson.NameOf)));

        Assert.Equal(EventJson.Types.Keys.Order(), seen.Order());
    }

    private static List<PortfolioEvent> CheckHistory(int seed)
    {
        var history = new RandomHistory(seed, Planners.Names[seed % Planners.Names.Length]);
        TestLog log = history.Log;
        var checker = new InvariantChecker();
        PortfolioState? direct = null;
        for (int step = 0; step < Steps; step++)
        {
            history.Advance();

            // The log folds each event's stored form, and this folds the event itself.
            foreach (PortfolioEvent fact in log.Events.Skip((int)(direct?.Version ?? 0)))
            {
                DateTimeOffset now = Day(direct is null ? 0 : history.Today);
                checker.Check(fact, now);
                direct = Fold.Apply(direct, fact, now);
            }

            Assert.Equal(checker.Profit, log.Profit, 1e-3);
            Assert.Equal(Describe(log.State), Describe(direct!));
        }

        Assert.All(log.State.Reports.Values, accepted => Assert.Null(log.Report(history.Today, accepted.Report)));
        return log.Events;
    }

    private static string Describe(PortfolioState state) => JsonSerializer.Serialize(new
    {
        state.Version,
        state.Revision,
        state.NewsVersion,
        state.Pins,
        state.Declines,
        Status = Statuses.Of(state),
        Attention = Attention.For(state),
        Notices = state.Notices.Keys,
        Due = DecisionRules.DueAt(state),
        Labs = state.Labs.OrderBy(lab => lab.Key.Value),
        Projects = state.ProjectsInOrder.Select(project => new
        {
            Status = Statuses.Of(state, project),
            project.PreviousOutcome,
            Bookings = project.Attempts.Select(attempt => attempt.Booking),
        }),
    });
}
