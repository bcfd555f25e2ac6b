using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class ImportTests : IDisposable
{
    private const string Clean =
        "Project,Task,Duration,Cost,Success probability,Revenue\nIris,Titration,6,1250.5,0.7,1200000\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_example_becomes_a_portfolio_alone_on_standard_output()
    {
        string sheet = Repository.PathOf("examples/pipeline.csv");

        Finished import = await ImportAsync(sheet, "--labs", "2", "--labs", "assay=1", "--currency", "$");
        Finished validate = await AmsaaProcess.RunAsync("validate", _folder.Write("out.json", import.Output));

        Assert.StartsWith(
            "\"pipeline\" is valid: 5 projects, 18 tasks, 3 labs, 0 shared resources, a tick of 1w.", validate.Output);
        Assert.Equal("$", import.Json().Text("currency"));
        Assert.Contains("Ignored columns: M \"Indication\".", import.Error);
    }

    [Fact]
    public async Task Another_spelling_in_another_locale_gives_the_same_portfolio()
    {
        string typed = _folder.Write(
            "typed.csv",
            "PROJECT;TASK;DURATİON;COST;PROBABILITY;REVENUE\r\nIris;Titration;6 WEEKS;1.250,50 €;70%;1,2M\r\n");
        JsonElement clean = (await ImportAsync(_folder.Write("clean.csv", Clean), "--tick", "1w")).Json();

        await Assert.AllAsync(["de_DE.UTF-8", "tr_TR.UTF-8"], async locale =>
        {
            var environment = new Dictionary<string, string> { ["LANG"] = locale, ["LC_ALL"] = locale };
            await using ChildProcess amsaa = AmsaaProcess.Start(environment, "import", typed, "--name", "clean");
            Assert.Equal(clean.GetRawText(), (await amsaa.WaitForExitAsync()).Json().GetRawText());
        });
    }

    [Fact]
    public async Task A_refusal_names_cells_and_options_and_leaves_the_output_as_it_was()
    {
        string sheet = _folder.Write("plan.csv", Clean.Replace("Revenue", "NPV").Replace(",6,", ",soon,"));
        string output = _folder.Write("plan.json", "kept");

        Finished refused = await ImportAsync(sheet, "-o", output, "--json");

        JsonElement json = refused.Json(exitCode: 2);
        Assert.Contains("row 2, column \"Duration\" (C2)\n  \"soon\" is not a number", refused.Error);
        Assert.Contains("--npv risk-adjusted: ", refused.Error);
        Assert.Equal("error problems questions reading", json.Names());
        Assert.Equal("--npv", json.GetProperty("questions")[0].Text("option"));
        Assert.Equal("kept", File.ReadAllText(output));
    }

    [Fact]
    public async Task Options_answer_questions_and_map_columns()
    {
        string sheet = _folder.Write("plan.csv", Clean.Replace("Revenue", "NPV").Replace("Cost", "Outlay"));
        string output = _folder.Write("plan.json", "old");

        Finished import = await ImportAsync(sheet, "-o", output, "--npv", "net", "--column", "outlay=cost", "--json");

        Assert.Equal("file reading", import.Json().Names());
        Assert.Contains("\"value\": 1201250.5", File.ReadAllText(output));
    }

    [Fact]
    public async Task The_template_imports_and_replaces_nothing()
    {
        string template = _folder.PathOf("mine.xlsx");

        Assert.Equal(template, (await ImportAsync("--template", template, "--json")).Json().Text("file"));
        Assert.Equal("mine", (await ImportAsync(template)).Json().Text("name"));
        Assert.Contains("It exists", (await ImportAsync("--template", template)).Error);
        Assert.Contains("It is the sheet itself", (await ImportAsync(template, "-o", template)).Error);
    }

    private static Task<Finished> ImportAsync(params string[] arguments) =>
        AmsaaProcess.RunAsync(["import", .. arguments]);
}
