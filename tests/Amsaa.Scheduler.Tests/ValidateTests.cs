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

        Assert.Equal(new Finished(0, "\"certain\" is valid: 2 projects, 2 tasks, 1 lab, 0 shared resources, a tick of 20ms.\n", ""), await amsaa.WaitForExitAsync());
    }

    [Fact]
    public async Task Every_problem_is_listed_for_people_and_as_JSON()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("faulty.json", Sample.Certain.Replace("\"cost\"", "\"cots\"", StringComparison.Ordinal));

        Finished plain = await AmsaaProcess.RunAsync("validate", file);
        JsonElement json = (await AmsaaProcess.RunAsync("validate", file, "--json")).Json(exitCode: 2);

        Assert.Equal(2, plain.ExitCode);
        Assert.Contains("line 5: project \"urgent\", task \"assay\", outcome \"ok\", cots\n  Unknown field \"cots\".\n  Fix: Did you mean \"cost\"?\n", plain.Output, StringComparison.Ordinal);
        Assert.False(json.GetProperty("valid").GetBoolean());
        Assert.Equal(["place cause fix line", "place cause fix line"], json.GetProperty("problems").EnumerateArray().Select(problem => problem.Names()));
    }
}
