using System.Text.Json;
using System.Text.RegularExpressions;

namespace Amsaa.Docs.Tests;

/// <summary>Checks the manual against help.txt, which another test checks against the program.</summary>
public sealed partial class CommandLineTests
{
    private static readonly string Help =
        File.ReadAllText(Repository.PathOf("tests/Amsaa.Scheduler.Tests/help.txt")).ReplaceLineEndings("\n");

    /// <summary>Verbs that only hold others, such as <c>keys</c>, are left out.</summary>
    private static readonly Dictionary<string, string[]> FlagsByVerb = Help.Split("Description:\n")
        .Where(section => Usage().IsMatch(section) && !section.Contains("[command]", StringComparison.Ordinal))
        .ToDictionary(section => Usage().Captured(section)[0], section => FlagInHelp().Captured(section));

    private static readonly Page Reference = new("docs/command-line.md");

    [Fact]
    public void The_table_of_commands_lists_every_verb() =>
        ManualAssert.Lists(FlagsByVerb.Keys, Reference.Keys("Command").Select(VerbOf));

    [Fact]
    public void Every_flag_is_named_on_the_page_for_its_verb()
    {
        List<string> faults = [];
        foreach (string[] row in Reference.Rows("Command"))
        {
            string linked = LinkedFile().Captured(row[0]).SingleOrDefault("command-line.md");
            string[] named = [.. Flag().Captured(new Page($"docs/{linked}").Text), "--help", "--json"];
            foreach (string verb in Page.CodeIn(row[0]).Select(VerbOf))
            {
                IEnumerable<string> missing = FlagsByVerb[verb].Except(named).Except(FlagsNamedElsewhere(linked));
                faults.AddRange(missing.Select(flag => $"{linked} lacks {verb} {flag}"));
            }
        }

        ManualAssert.NoFaults(faults);
    }

    [Fact]
    public void Every_command_in_an_example_has_its_verb_and_flags()
    {
        string[] commands = [.. Page.All.SelectMany(page => Command().Captured(page.Text))];
        List<string> faults = [];
        foreach (string command in commands)
        {
            string verb = FlagsByVerb.Keys.FirstOrDefault(
                known => $"{command} ".StartsWith($"{known} ", StringComparison.Ordinal));
            if (verb is null || Flag().Captured(command).Except(FlagsByVerb[verb]).Any())
            {
                faults.Add($"amsaa {command}");
            }
        }

        Assert.NotEmpty(commands);
        ManualAssert.NoFaults(faults);
    }

    [Fact]
    public void Every_flag_in_a_table_of_options_exists()
    {
        string[] pages = ["command-line", "compare", "import", "what-if"];
        IEnumerable<string> options = pages.SelectMany(name => new Page($"docs/{name}.md").Keys("Option"));
        IEnumerable<string> flags = options.SelectMany(option => Flag().Captured(option));

        ManualAssert.NoFaults([.. flags.Except(FlagInHelp().Captured(Help))]);
    }

    [Fact]
    public void The_table_of_settings_lists_the_flags_of_serve()
    {
        string[] notSettings = ["--settings", "--json", "--help"];

        ManualAssert.Lists(FlagsByVerb["serve"].Except(notSettings), new Page("docs/operate.md").Keys("Flag"));
    }

    private static string VerbOf(string usage) => Placeholder().Replace(usage, "");

    /// <summary>Each field of an action or a report is a flag, and the tables of those fields are tested.</summary>
    private static IEnumerable<string> FlagsNamedElsewhere(string page)
    {
        if (page != "command-line.md")
        {
            return page == "operate.md" ? ["--daemon"] : [];
        }

        string[][] actions = new Page("docs/changing-the-plan.md").Rows("Action");
        string[][] reports = new Page("docs/labs.md").Rows("`type`");
        IEnumerable<string> fields = actions.Concat(reports).SelectMany(row => row).SelectMany(Page.CodeIn);
        return fields.Select(field => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(field));
    }

    [GeneratedRegex(@"Usage:\n\s+amsaa ([a-z-]+(?: [a-z-]+)*)")]
    private static partial Regex Usage();

    [GeneratedRegex(@"(?m)^  (?:-\w, )*(--[a-z-]+)")]
    private static partial Regex FlagInHelp();

    [GeneratedRegex(@"(?<![\w-])(--[a-z][a-z-]*)")]
    private static partial Regex Flag();

    [GeneratedRegex(@"\]\(([\w-]+\.md)")]
    private static partial Regex LinkedFile();

    [GeneratedRegex(" [A-Z]+…?$")]
    private static partial Regex Placeholder();

    /// <summary>What follows the program's name at the start of a line or of inline code.</summary>
    [GeneratedRegex(@"(?m)(?:^\s*(?:\$ |[A-Z_]+=\S+ )?|`)amsaa ([a-z][^`#\n]*)")]
    private static partial Regex Command();
}
