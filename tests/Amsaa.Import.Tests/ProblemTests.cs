using System.Text;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Model;
using static Amsaa.Import.Tests.Sample;

namespace Amsaa.Import.Tests;

public sealed class ProblemTests
{
    [Theory]
    [InlineData(",95,", ",TBD,", "D4", "\"TBD\" is not a number")]
    [InlineData(",95,", ",,", "D4", "It is blank")]
    [InlineData(",95,", ",~95,", "D4", "is not a number")]
    [InlineData(",95,", ",90-100,", "D4", "is not a number")]
    [InlineData(",95,", ",9 5,", "D4", "is not a number")]
    [InlineData(",95,", ",95%,", "D4", "does not fit")]
    [InlineData(",95,", ",(95),", "D4", "is negative, and other costs are not")]
    [InlineData(",95,", ",#REF!,", "D4", "a formula's error")]
    [InlineData(",95,", ",=D2*2,", "D4", "formula with no saved value")]
    [InlineData(",95,", ",01.05.2027,", "D4", "is a date")]
    [InlineData(",95,", ",9e16,", "D4", "over the limit")]
    [InlineData(",95,0.55,48000", ",€95,0.55,$48000", "F4", "It is in $, but D4 is in €")]
    [InlineData(",95,", ",1,095,", "row 4", "The row has 9 cells")]
    [InlineData(",42,", ",0,", "C3", "no time")]
    [InlineData(",42,", ",-3,", "C3", "negative")]
    [InlineData(",42,", ",2.5,", "C3", "not a whole number of ticks")]
    [InlineData(",42,", ",6m,", "C3", "does not fit")]
    [InlineData(",42,", ",20001,", "C3", "over the limit of 20,000 ticks")]
    [InlineData("0.65", "65", "E3", "write \"65%\"")]
    [InlineData("0.65", "120%", "E3", "not a probability")]
    [InlineData("0.65,1200000", "0.65,1300000", "F3", "differs from \"1200000\" in F2")]
    [InlineData("48000", "", "F4", "No row of the project \"B 2\"")]
    [InlineData("48000", "-48000", "F4", "negative")]
    [InlineData("28,91", "28,", "H4", "nothing says when it reaches zero")]
    [InlineData("28,91", "28,28", "H4", "not at least a tick after")]
    [InlineData("28,91", "28,31/02/2027", "H4", "not a day of the calendar")]
    [InlineData("Total synthesis", "Potency", "B3", "already has a task \"Potency\", in row 2")]
    [InlineData("Total synthesis", "", "B3", "Name the task")]
    [InlineData("Total synthesis", "\"Total synthesis", "row 3", "quotation mark")]
    [InlineData("Größe-1,Potency", ",Potency", "A2", "Name the project")]
    [InlineData("B 2", "größe-1", "A4", "only by case")]
    [InlineData("Cost", "Cost per week", "row 1", "--column \"Cost per week=cost\"")]
    [InlineData("Duration", "Duraton", "row 1", "--column \"Duraton=duration\"")]
    public void A_fault_is_named_by_its_cell(string clean, string faulty, string place, string words) =>
        Cultures.InEach(() => ImportFile(With(clean, faulty)).AssertProblem(place, words));

    [Fact]
    public void All_problems_and_questions_come_at_once_in_the_order_of_the_sheet()
    {
        ImportResult result = ImportFile(With(",95,", ",x,", ",42,", ",soon,", "0.7", "-1", ",91", ",03/04/2027"));

        Assert.Equal(["E2", "C3", "D4"], result.Problems.Select(problem => problem.Place.Cell));
        Assert.Equal("row 4, column \"Revenue zero at\" (H4)", Assert.Single(result.OpenQuestions).Place.ToString());
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData(",,\n,,\n", "is empty")]
    [InlineData("%PDF-1.7\n", "PDF")]
    [InlineData("\u00D0\u00CF\u0011\u00E0\u00A1\u00B1", ".xls workbook")]
    [InlineData("\u0089PNG\r\n\u001A\n\0\0\0\rIHDR\u0001", "neither text nor")]
    [InlineData("{\"name\": \"plan\"}", "It is JSON")]
    [InlineData("<html><table>", "web page")]
    [InlineData("PK\u0003\u0004 cut short", "damaged or cut short")]
    public void Another_kind_of_file_is_named(string bytes, string words) =>
        ImportFile(Encoding.Latin1.GetBytes(bytes)).AssertProblem(null, words);

    [Fact]
    public void A_sheet_past_a_limit_is_refused()
    {
        static string Rows(int count, Func<int, string> row) =>
            $"{Headings}\n{string.Concat(Enumerable.Range(0, count).Select(row))}";

        Assert.Equal(1_000, ImportFile(Rows(Limits.Projects, i => $"P{i},T,1,1,1,1\n")).Valid().Projects.Length);
        ImportFile(Rows(Limits.Projects + 1, i => $"P{i},T,1,1,1,1\n")).AssertProblem("A1002", "limit of 1,000");
        ImportFile(Rows(Limits.TasksPerProject + 1, i => $"P,T{i},1,1,1,1\n")).AssertProblem("B52", "limit of 50");
        ImportFile(Rows(SheetLimits.Rows, _ => "x\n")).AssertProblem(null, "limit of 200,000 rows");
        ImportFile(Rows(SheetLimits.Columns + 1, _ => "x,")).AssertProblem(null, "limit of 500 columns");
        ImportFile(new byte[SheetLimits.FileBytes + 1]).AssertProblem(null, "limit of 32 MB");
        ImportFile(With("B 2", new string('B', SheetLimits.NameLength + 1)))
            .AssertProblem("A4", "limit of 1,000 characters");
        ImportFile(Headings).AssertProblem("row 1", "no tasks");
        Assert.Equal(Limits.ProblemsListed + 1, ImportFile(Rows(900, i => $"P{i},T,x,x,x,x\n")).Problems.Length);
    }
}
