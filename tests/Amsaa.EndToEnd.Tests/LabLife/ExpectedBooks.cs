using System.Text.Json.Nodes;

namespace Amsaa.EndToEnd.Tests.LabLife;

/// <summary>
/// The books as an accountant would keep them from the rules in docs/portfolio.md, with none of the daemon's code or
/// figures.
/// </summary>
internal sealed class ExpectedBooks
{
    // Midnight in Zurich.
    private static readonly DateTimeOffset Start = new(2024, 3, 3, 23, 0, 0, TimeSpan.Zero);

    private readonly Dictionary<(string Project, string Entry), double> _entries = [];

    /// <summary>Entering an attempt again replaces it.</summary>
    public void Pay(string project, string attempt, double cost, DateTimeOffset startedAt) =>
        _entries[(project, attempt)] = -cost * Discount(startedAt);

    public void Pay(JsonNode command, double cost) =>
        Pay(command.Text("project"), command.Text("commandId"), cost, (DateTimeOffset)command["issuedAt"]!);

    public void Earn(string project, double revenueAtStart, DateTimeOffset at) =>
        _entries[(project, "revenue")] = revenueAtStart * (1 - (Weeks(at) / Pipeline.Horizon)) * Discount(at);

    public void AssertAgreesWith(JsonNode state)
    {
        // The daemon rounds each entry to a millionth.
        const double Rounding = 2e-5;
        ILookup<string, double> byProject = _entries.ToLookup(entry => entry.Key.Project, entry => entry.Value);
        foreach (JsonNode project in state.Items("projects"))
        {
            Assert.Equal(byProject[project.Text("id")].Sum(), (double)project["profit"]!, Rounding);
        }

        Assert.Equal(_entries.Values.Sum(), (double)state["profit"]!, Rounding);
    }

    private static double Weeks(DateTimeOffset time) => (time - Start).TotalDays / 7;

    private static double Discount(DateTimeOffset time) => Math.Pow(1.0005, -Weeks(time));
}
