using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using ArchUnitNET.Fluent.Slices;
using ArchUnitNET.xUnitV3;

namespace Amsaa.Architecture.Tests;

public sealed partial class LayerTests
{
    /// <summary>From the table in the manual, so that the two cannot differ.</summary>
    private static readonly OrderedDictionary<string, string[]> MayUse = new(
        from line in File.ReadLines(Repository.PathOf("docs/architecture.md"))
        where line.StartsWith("| `Amsaa.", StringComparison.Ordinal)
        let cells = line.Split('|')
        select KeyValuePair.Create(NamesIn(cells[1]).Single(), NamesIn(cells[^2])));

    [Fact]
    public void The_manual_lists_every_project_below_all_that_it_uses()
    {
        Assert.Equal(Product.Projects, MayUse.Keys.Order());
        Assert.All(MayUse, project => Assert.All(
            project.Value, used => Assert.InRange(MayUse.IndexOf(used), 0, MayUse.IndexOf(project.Key) - 1)));
    }

    [Fact]
    public void No_reference_points_the_wrong_way() => Assert.All(Product.Assemblies, project =>
    {
        IEnumerable<string> used = project.GetReferencedAssemblies().Select(reference => reference.Name);

        Assert.Empty(used.Intersect(Product.Projects).Except(Below(project.GetName().Name)));
    });

    [Fact]
    public void No_folders_depend_on_each_other_in_a_cycle() =>
        SliceRuleDefinition.Slices().Matching("Amsaa.(**)").Should().BeFreeOfCycles().Check(Product.Model);

    [Fact]
    public void A_project_opens_its_internals_only_to_its_own_tests_and_the_benchmarks() =>
        Assert.All(Product.Assemblies, project => Assert.Equal(
            ["Amsaa.Benchmarks", $"{project.GetName().Name}.Tests"],
            project.GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName).Order()));

    [Fact]
    public void The_host_is_at_most_a_fifth_of_the_source()
    {
        static int LinesIn(string folder) => Product.SourcesIn(folder).Sum(file => File.ReadLines(file).Count());

        Assert.InRange(LinesIn("src/Amsaa.Scheduler") / (double)LinesIn("src"), 0.01, 0.2);
    }

    private static IEnumerable<string> Below(string project) =>
        MayUse[project].SelectMany(Below).Union(MayUse[project]);

    private static string[] NamesIn(string cell) => [.. ProjectName().Matches(cell).Select(match => match.Value)];

    [GeneratedRegex(@"Amsaa[.\w]+")]
    private static partial Regex ProjectName();
}
