using System.Text.Json;

namespace Amsaa.Scheduler.Tests;

public sealed class ValidateTests
{
    [Fact]
    public async Task A_sound_portfolio_on_standard_input_is_summed_up()
    {
        await using ChildProcess amsaa = AmsaaProcess.Start("validate", "-");
        await amsaa.Input.WriteAsync(Sample.Certain);
        amsaa.Input.Close();

        const string Contents = "2 projects, 2 tasks, 1 lab, 0 shared resources, a tick of 20ms";
        Assert.Equal(new Finished(0, $"\"certain\" is valid: {Contents}.\n", ""), await amsaa.WaitForExitAsync());
    }

    [Fact]
    public async Task Every_problem_is_listed_for_people_and_as_JSON()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("faulty.json", Sample.Certain.Replace("\"cost\"", "\"cots\""));

        Finished plain = await AmsaaProcess.RunAsync("validate", file);
        JsonElement json = (await AmsaaProcess.RunAsync("validate", file, "--json")).Json(exitCode: 2);

        Assert.Equal(2, plain.ExitCode);
        const string Place = "line 5: project \"urgent\", task \"assay\", outcome \"ok\", cots";
        Assert.Contains($"{Place}\n  Unknown field \"cots\".\n  Fix: Did you mean \"cost\"?\n", plain.Output);
        Assert.False(json.GetProperty("valid").GetBoolean());
        IEnumerable<string> fields = json.GetProperty("problems").EnumerateArray().Select(problem => problem.Names());
        Assert.Equal(["place cause fix line", "place cause fix line"], fields);
    }
}
