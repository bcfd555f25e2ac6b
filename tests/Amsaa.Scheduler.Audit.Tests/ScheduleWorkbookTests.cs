using System.Globalization;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using ClosedXML.Excel;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(LivedLog))]
public sealed class ScheduleWorkbookTests(LivedLog log) : LivedLogTest(log)
{
    [Fact]
    public async Task The_workbook_holds_what_replay_says_on_real_dates()
    {
        Assert.Equal(0, (await AmsaaAsync("export", "-o", Beside("schedule.xlsx"))).ExitCode);
        JsonNode state = JsonNode.Parse((await AmsaaAsync("replay", "--json")).Output)!;
        JsonNode[] projects = [.. state["projects"]!.AsArray()];
        (string Project, JsonNode Attempt)[] attempts = [.. projects.SelectMany(project => project["attempts"]!.AsArray().Select(attempt => (project.Text("id"), attempt)))];

        using var workbook = new XLWorkbook(Beside("schedule.xlsx"));
        string[] Rows(string sheet, params int[] columns) =>
            [.. workbook.Worksheet(sheet).RowsUsed().Skip(1).Select(row => Joined(row, columns)).Order()];

        Assert.Equal(projects.Select(project => $"{project.Text("id")}|{project.Text("status")}").Order(), Rows("Projects", 0, 1));
        Assert.Equal(
            attempts.Where(work => work.Attempt["result"] is null).Select(work => $"{work.Attempt.Text("lab")}|running|{work.Project}|{work.Attempt.Text("dueAt")[..10]}").Order(),
            Rows("Now", 0, 1, 2, 5).Where(row => row.Contains("running")));
        Assert.Equal(
            attempts.Where(work => work.Attempt["result"] is not null).Select(work => $"{work.Project}|{work.Attempt.Text("result").Replace('-', ' ')}|{work.Attempt.Text("finishedAt")[..10]}").Order(),
            Rows("Done", 0, 3, 6));
        Assert.Contains($"Portfolio|{LivedLog.Id}", Rows("About", 0, 1));
    }

    [Fact]
    public async Task A_damaged_log_gives_no_schedule()
    {
        StoreFile.Run(StorePath, "UPDATE events SET hash = 'x' WHERE version = 12");

        Assert.Equal(1, (await AmsaaAsync("export", "-o", Beside("schedule.xlsx"))).ExitCode);
        Assert.False(File.Exists(Beside("schedule.xlsx")));
    }

    private static string Joined(IXLRow row, int[] columns) =>
        string.Join('|', columns.Select(column => TextOf(row.Cell(column + 1).Value)));

    private static string TextOf(XLCellValue cell) => cell.IsDateTime
        ? cell.GetDateTime().ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
        : cell.ToString(CultureInfo.InvariantCulture);
}
