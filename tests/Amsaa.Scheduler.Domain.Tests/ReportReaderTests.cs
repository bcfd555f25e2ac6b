using System.Text;
using Amsaa.Scheduler.Domain.Reports;
using CsCheck;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class ReportReaderTests
{
    private const string Clean = """
        {"type":"task-completed","reportId":"LIMS-8841","portfolio":"Größe","commandId":"c1",
         "success":true,"outcome":"clean","cost":212.5,"finishedAt":"2027-01-26T15:04:00+01:00"}
        """;

    private static readonly CompletionReport Meant = new()
    {
        ReportId = "LIMS-8841",
        CommandId = "c1",
        Success = true,
        Outcome = "clean",
        Cost = 212.5m,
        FinishedAt = new DateTimeOffset(2027, 1, 26, 14, 4, 0, TimeSpan.Zero),
    };

    [Theory]
    [InlineData("{", "\uFEFF// from the LIMS\r\n{")]
    [InlineData("}", ",}")]
    [InlineData("reportId", "ReportID")]
    [InlineData("finishedAt", "finished_at")]
    [InlineData("212.5", "2.1250e2")]
    [InlineData("T15:04:00+01:00", " 14:04z")]
    [InlineData("15:04:00+01:00", "09:04:00.000000000-0500")]
    [InlineData("15:04:00+01:00", "15:04:00+01")]
    [InlineData("{", """{"project":null,"analyst":{"id":7},"host":"x","\ud800":1,""")]
    public void Another_spelling_is_the_same_report(string from, string to)
    {
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            ReportReadResult read = ReportReader.Read(encoding.GetBytes(Clean.Replace(from, to)));

            Assert.Empty(read.Problems);
            Assert.Equal(("Größe", Meant), (read.Portfolio, read.Report));
        }
    }

    [Theory]
    [InlineData("\"success\":true,", "", "success: It is missing")]
    [InlineData("true", "null", "success: It is missing")]
    [InlineData("true", "\"yes\"", "success: It must be true or false")]
    [InlineData("true", "true,\"Success\":false", "success: The field is given twice")]
    [InlineData("\"LIMS-8841\"", "8841", "reportId: It must be text")]
    [InlineData("LIMS-8841", " ", "reportId: It is blank")]
    [InlineData("LIMS-8841", "\\ud800", "not valid Unicode")]
    [InlineData("\"portfolio\":\"Größe\",", "", "portfolio: It is missing")]
    [InlineData("commandId", "project", "does not say which task")]
    [InlineData("212.5", "-1", "cost: -1 is negative")]
    [InlineData("212.5", "1e400", "cost: 1e400 is over the limit")]
    [InlineData("212.5", "\"212,5\"", "cost: It must be a number")]
    [InlineData("cost", "cots", "Did you mean \"cost\"?")]
    [InlineData("finishedAt", "finshedAt", "Did you mean \"finishedAt\"?")]
    [InlineData("T15:04:00+01:00", "", "ISO date and time")]
    [InlineData("2027-01-26", "2027-02-30", "ISO date")]
    [InlineData("2027-01-26T15", "0001-01-01T00", "ISO date")]
    [InlineData("task-completed", "task-complete", "Did you mean \"task-completed\"?")]
    [InlineData("task-completed", "lab-down", "lab: It is missing")]
    public void A_fault_is_named_and_never_read_as_a_default(string from, string to, string problem)
    {
        ReportReadResult read = ReportReader.Read(Encoding.UTF8.GetBytes(Clean.Replace(from, to)));

        Assert.Null(read.Report);
        Assert.Contains(problem, Assert.Single(read.Problems).ToString());
    }

    [Fact]
    public void The_address_may_stand_in_for_the_portfolio_but_not_contradict_it()
    {
        byte[] named = Encoding.UTF8.GetBytes(Clean);
        byte[] unnamed = Encoding.UTF8.GetBytes(Clean.Replace("\"Größe\"", "null"));

        Assert.Equal("other", ReportReader.Read(unnamed, "other").Portfolio);
        Assert.Contains("was sent to \"other\"", Assert.Single(ReportReader.Read(named, "other").Problems).Cause);
    }

    [Fact]
    public void The_limit_is_64_KB_inclusive()
    {
        byte[] largest = [.. Encoding.UTF8.GetBytes(Clean).Concat(Enumerable.Repeat((byte)' ', 65_536)).Take(65_536)];

        Assert.Equal(Meant, ReportReader.Read(largest).Report);
        Assert.Contains("64 KB", Assert.Single(ReportReader.Read((byte[])[.. largest, (byte)' ']).Problems).Cause);
    }

    [Fact]
    public void Damaged_bytes_give_a_report_or_problems_and_never_an_exception()
    {
        byte[] clean = Encoding.UTF8.GetBytes(Clean);
        Gen<byte> anyByte = Gen.OneOf(Gen.Byte, Gen.Char["\"\\{}[]:,0-e"].Select(symbol => (byte)symbol));
        Gen.Select(Gen.Int[0, clean.Length - 1], anyByte).Array[1, 3].CheckSeeded(5000, changes =>
        {
            byte[] bytes = [.. clean];
            foreach ((int index, byte value) in changes)
            {
                bytes[index] = value;
            }

            ReportReadResult read = ReportReader.Read(bytes);
            Assert.Equal(read.Report is not null, read.Problems.IsEmpty);
        });
    }
}
