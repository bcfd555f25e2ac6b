using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class ImportTests : IDisposable
{
    private const string Clean = "Project,Task,Duration,Cost,Success probability,Revenue\nIris,Titration,6,1250.5,0.7,1200000\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_example_becomes_a_portfolio_alone_on_standard_output()
    {
        Finished import = await AmsaaProcess.RunAsync("import", Repository.PathOf("examples/pipeline.csv"), "--labs", "2", "--labs", "assay=1", "--currency", "$");
        Finished validate = await AmsaaProcess.RunAsync("validate", _folder.Write("out.json", import.Output));

        Assert.StartsWith("\"pipeline\" is valid: 5 projects, 18 tasks, 3 labs, 0 shared resources, a tick of 1w.", validate.Output, StringComparison.Ordinal);
        Assert.Equal("$", import.Json().GetProperty("currency").GetString());
        Assert.Contains("Ignored columns: M \"Indication\".", import.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("de_DE.UTF-8")]
    [InlineData("tr_TR.UTF-8")]
    public async Task Another_spelling_in_another_locale_gives_the_same_portfolio(string locale)
    {
        string typed = _folder.Write("typed.csv", "PROJECT;TASK;DURATİON;COST;PROBABILITY;REVENUE\r\nIris;Titration;6 WEEKS;1.250,50 €;70%;1,2M\r\n");
        await using ChildProcess amsaa = AmsaaProcess.Start(new Dictionary<string, string> { ["LANG"] = locale, ["LC_ALL"] = locale }, "import", typed, "--name", "clean");

        Finished clean = await AmsaaProcess.RunAsync("import", _folder.Write("clean.csv", Clean), "--tick", "1w");

        Assert.Equal(clean.Json().GetRawText(), (await amsaa.WaitForExitAsync()).Json().GetRawText());
    }

    [Fact]
    public async Task A_refusal_names_cells_and_options_and_leaves_the_output_as_it_was()
    {
        string sheet = _folder.Write("plan.csv", Clean.Replace("Revenue", "NPV").Replace(",6,", ",soon,")), output = _folder.Write("plan.json", "kept");

        Finished refused = await AmsaaProcess.RunAsync("import", sheet, "-o", output, "--json");
        JsonElement json = refused.Json(exitCode: 2);

        Assert.Contains("row 2, column \"Duration\" (C2)\n  \"soon\" is not a number", refused.Error, StringComparison.Ordinal);
        Assert.Contains("--npv risk-adjusted: ", refused.Error, StringComparison.Ordinal);
        Assert.Equal("error problems questions reading", json.Names());
        Assert.Equal("--npv", json.GetProperty("questions")[0].GetProperty("option").GetString());
        Assert.Equal("kept", File.ReadAllText(output));
    }

    [Fact]
    public async Task Options_answer_questions_and_map_columns()
    {
        string sheet = _folder.Write("plan.csv", Clean.Replace("Revenue", "NPV").Replace("Cost", "Outlay")), output = _folder.Write("plan.json", "old");

        Finished import = await AmsaaProcess.RunAsync("import", sheet, "-o", output, "--npv", "net", "--column", "outlay=cost", "--json");

        Assert.Equal("file reading", import.Json().Names());
        Assert.Contains("\"value\": 1201250.5", File.ReadAllText(output), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_template_imports_and_replaces_nothing()
    {
        string template = _folder.PathOf("mine.xlsx");
        (await AmsaaProcess.RunAsync("import", "--template", template, "--json")).Json();

        Assert.Equal("mine", (await AmsaaProcess.RunAsync("import", template)).Json().GetProperty("name").GetString());
        Assert.Contains("It exists", (await AmsaaProcess.RunAsync("import", "--template", template)).Error, StringComparison.Ordinal);
        Assert.Contains("It is the sheet itself", (await AmsaaProcess.RunAsync("import", template, "-o", template)).Error, StringComparison.Ordinal);
    }
}
