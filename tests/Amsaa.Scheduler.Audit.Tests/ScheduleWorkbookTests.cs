using System.Globalization;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;
using ClosedXML.Excel;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(RecordedLog))]
public sealed class ScheduleWorkbookTests(RecordedLog log) : RecordedLogTest(log)
{
    [Fact]
    public async Task The_workbook_holds_what_replay_says_on_real_dates()
    {
        Assert.Equal(0, (await AmsaaAsync("export", "-o", Beside("schedule.xlsx"))).ExitCode);
        JsonNode state = JsonNode.Parse((await AmsaaAsync("replay", "--json")).Output)!;
        JsonNode[] projects = [.. state["projects"]!.AsArray()];
        List<string> running = [];
        List<string> done = [];
        foreach (JsonNode project in projects)
        {
            foreach (JsonNode attempt in project["attempts"]!.AsArray())
            {
                if (attempt["result"] is null)
                {
                    running.Add($"{attempt.Text("lab")}|running|{project.Text("id")}|{attempt.Text("dueAt")[..10]}");
                }
                else
                {
                    string result = attempt.Text("result").Replace('-', ' ');
                    done.Add($"{project.Text("id")}|{result}|{attempt.Text("finishedAt")[..10]}");
                }
            }
        }

        using var workbook = new XLWorkbook(Beside("schedule.xlsx"));
        string[] Rows(string sheet, params int[] columns) =>
            [.. workbook.Worksheet(sheet).RowsUsed().Skip(1).Select(row => Joined(row, columns)).Order()];

        IEnumerable<string> statuses = projects.Select(project => $"{project.Text("id")}|{project.Text("status")}");
        Assert.Equal(statuses.Order(), Rows("Projects", 0, 1));
        Assert.All([running, done], Assert.NotEmpty);
        Assert.Equal(running.Order(), Rows("Now", 0, 1, 2, 5).Where(row => row.Contains("running")));
        Assert.Equal(done.Order(), Rows("Done", 0, 3, 6));
        Assert.Contains($"Portfolio|{RecordedLog.Id}", Rows("About", 0, 1));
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
