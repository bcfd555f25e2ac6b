using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using static Amsaa.Portfolios.Tests.Sample;

namespace Amsaa.Portfolios.Tests;

public sealed class DifferencesTests
{
    private static readonly Portfolio Old = Valid(FileText);

    [Fact]
    public void A_changed_figure_is_named_by_its_place() => Assert.Equal(
        ["project 'A', task 'screen', outcome 'weak', cost: 260 → 270"], ChangesTo(Valid(With("260", "270"))));

    [Fact]
    public void Odds_that_depend_on_the_previous_task_name_its_outcomes() => Assert.Contains(
        "project 'A', task 'tox', outcome 'safe', probability: "
        + "1 after 'clean', 0.4 after 'weak' → 1 after 'clean', 0.3 after 'weak'",
        ChangesTo(Valid(With("0.4}", "0.3}").Replace("0.6}", "0.7}"))));

    [Fact]
    public void A_new_id_is_a_removal_and_an_addition() => Assert.Equal(
        ["lab 'Lab 2' removed", "lab 'Lab 3' added: kind 'animal'"], ChangesTo(Valid(With("Lab 2", "Lab 3"))));

    [Fact]
    public void A_new_order_is_a_difference() => Assert.Equal(
        ["order of labs: 'Lab 1', 'Lab 2' → 'Lab 2', 'Lab 1'"],
        ChangesTo(Old with { Labs = [Old.Labs[1], Old.Labs[0]] }));

    // Single quotes stand for double ones, to keep the expected texts readable.
    private static IEnumerable<string> ChangesTo(Portfolio revised) =>
        Differences.Between(Old, revised).Select(difference => difference.ToString().Replace('"', '\''));
}
