using System.Text;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using static Amsaa.Portfolios.Tests.Sample;

namespace Amsaa.Portfolios.Tests;

public sealed class FaultyFileTests
{
    // Single quotes stand for double ones, to keep the rows readable.
    [Theory]
    [InlineData("0.2}", "0.188}", "line 13: project 'A', task 'screen', probability: The outcomes")]
    [InlineData("0.2}", "0.212}", "sum to 1.012, not 1. Lower them by 0.012")]
    [InlineData("0.6}", "0.5}", "after 'weak' sum to 0.9, not 1")]
    [InlineData("'clean': 1, ", "", "after 'clean' sum to 0, not 1")]
    [InlineData("0.3}", "30}", "outcome 'weak', probability: 30 is not between 0 and 1. For 30%, write 0.3.")]
    [InlineData("0.3}", "-0.3}", "-0.3 is not between 0 and 1")]
    [InlineData("0.3}", "{'x': 1}}", "this is the first task")]
    [InlineData("'clean': 1", "'claen': 1", "no outcome 'claen'. Did you mean 'clean'?")]
    [InlineData("'clean': 1", "'clean': 1, 'dead': 1", "'dead' is a failure")]
    [InlineData("'clean': 1", "'clean': 1, 'CLEAN': 1", "given twice")]
    [InlineData(
        "'duration': 3",
        "'duraton': 3",
        "line 14: project 'A', task 'screen', outcome 'clean', duraton: "
        + "Unknown field 'duraton'. Did you mean 'duration'?")]
    [InlineData("'discountPerTick'", "'discount'", "Did you mean 'discountPerTick'?")]
    [InlineData("'resources'", "'resorces'", "Did you mean 'resources'?")]
    [InlineData("'release'", "'owner'", "Use one of 'id', 'release', 'revenue', 'tasks', 'done', 'running'.")]
    [InlineData("'release': 2", "'release': 2, 'Release': 3", "Release: The field is given twice")]
    [InlineData(
        "'labKind': 'animal'",
        "'labKind': 'animl'",
        "task 'tox', labKind: The task fits no lab: none is of the kind 'animl'. Did you mean 'animal'?")]
    [InlineData("'labKind': 'animal',", "", "it names no kind, and every lab has one")]
    [InlineData("'staff': 2", "'staf': 2", "uses 'staf': Unknown resource 'staf'. Did you mean 'staff'?")]
    [InlineData("'staff': 2", "'staff': 6", "it needs 6, and the portfolio has 5")]
    [InlineData("'staff': 5", "'staff': -1", "resources 'staff': -1 is less than 0")]
    [InlineData("'cages': 2", "'staff': 2", "given twice")]
    [InlineData("'Lab 2'", "'Lab 1'", "lab 'Lab 1', id: Duplicate id")]
    [InlineData("'id': 'tox'", "'id': 'screen'", "an earlier task is also called 'screen'")]
    [InlineData("'id': 'weak'", "'id': 'clean'", "an earlier outcome is also called 'clean'")]
    [InlineData("'id': 'A',", "", "project 1, id: It is missing")]
    [InlineData("'id': 'A'", "'id': ' '", "project 1, id: It is blank")]
    [InlineData("'id': 'A'", "'id': 7", "It must be text, but is 7")]
    [InlineData("'id': 'A'", "'id': '\\ud800'", "not valid Unicode")]
    [InlineData("'duration': 3", "'duration': 0", "0 is less than 1")]
    [InlineData("'duration': 3", "'duration': 2.5", "2.5 is not a whole number")]
    [InlineData("'duration': 3", "'duration': 20001", "over the limit of 20,000")]
    [InlineData("'duration': 3", "'duration': '3'", "Remove the quotes")]
    [InlineData("260", "-260", "cost: -260 is negative")]
    [InlineData("260", "1e999", "cost: 1e999 is over the limit")]
    [InlineData("260", "NaN", "Write a finite number")]
    [InlineData("260", "null", "cost: It is missing")]
    [InlineData("260, 'success': true", "260, 'success': 'yes'", "It must be true or false")]
    [InlineData("'value': 0", "'value': 9001", "revenue point 2, value: Revenue rises from 9000 to 9001")]
    [InlineData("'time': 40", "'time': 10", "Tick 10 is not after")]
    [InlineData("'time': 40", "'time': '2500-01-01'", "over the limit of 20,000")]
    [InlineData("'time': 10", "'time': '2026-01-01'", "is before the portfolio")]
    [InlineData("'release': 2", "'release': '01/02/2027'", "It must be an ISO date")]
    [InlineData("+01:00", "", "has a time but no time zone")]
    [InlineData("'1w'", "'1M'", "tick: It must be a length of time")]
    [InlineData("'1w'", "'0s'", "out of range")]
    [InlineData("0.002", "-0.1", "discountPerTick: -0.1 is not between 0 and 1")]
    [InlineData("[{'time': 10, 'value': 9000}, {'time': 40, 'value': 0}]", "[]", "revenue: The list is empty")]
    [InlineData("[{'time': 10, 'value': 9000}, {'time': 40, 'value': 0}]", "9000", "It must be a list")]
    [InlineData("'1w',", "'1w'", "line 4: column 3: This is not valid JSON")]
    public void One_fault_gives_one_problem_with_its_place_and_fix(string old, string faulty, string expected)
    {
        PortfolioReadResult result = Read(With(old.Replace('\'', '"'), faulty.Replace('\'', '"')));

        Assert.Null(result.Portfolio);
        string message = Assert.Single(result.Problems).ToString();
        Assert.Contains(expected.Replace('\'', '"'), message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "It is empty")]
    [InlineData("```json\n{}\n```", "Remove the Markdown fence")]
    [InlineData("[]", "It must be an object, but is a list")]
    [InlineData("{\"name\": \"cut", "stops before it is complete")]
    [InlineData("{'name': 1}", "straight double quotes")]
    public void What_is_no_portfolio_at_all_is_refused(string text, string expected) =>
        Assert.Contains(expected, Assert.Single(Read(text).Problems).ToString(), StringComparison.Ordinal);

    [Fact]
    public void Every_problem_is_listed_at_once_in_file_order()
    {
        string faulty = With("0.2}", "0.9}")
            .Replace("700", "-700")
            .Replace("\"1w\"", "\"soon\"")
            .Replace("\"labKind\": \"animal\"", "\"labKind\": \"x\"");
        Assert.Equal([3, 13, 17, 18], Read(faulty).Problems.Select(problem => problem.Line));
    }

    [Fact]
    public void A_date_needs_a_start()
    {
        string text = With("\"start\": \"2027-01-04T09:00:00+01:00\",", "")
            .Replace("\"release\": 2", "\"release\": \"2027-02-01\"");
        Assert.Contains("has no start", OnlyProblem(text).Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_legacy_encoding_is_refused_with_its_line()
    {
        InputProblem problem = Assert.Single(PortfolioReader.Read(Encoding.Latin1.GetBytes(FileText)).Problems);
        Assert.Equal((2, "Save it as UTF-8."), (problem.Line, problem.Fix));
    }

    [Theory]
    [InlineData(Limits.Labs, 1, 1, 1, "501 labs")]
    [InlineData(1, Limits.Projects, 1, 1, "1,001 projects")]
    [InlineData(1, 1, Limits.TasksPerProject, 1, "51 tasks")]
    [InlineData(1, 1, 1, Limits.OutcomesPerTask, "33 outcomes")]
    public void A_limit_is_allowed_and_one_more_is_not(int labs, int projects, int tasks, int outcomes, string expected)
    {
        Valid(Sized(labs, projects, tasks, outcomes));
        string over = Sized(Over(labs), Over(projects), Over(tasks), Over(outcomes));
        Assert.StartsWith($"{expected} are over the limit", OnlyProblem(over).Cause, StringComparison.Ordinal);

        static int Over(int count) => count == 1 ? 1 : count + 1;
    }

    [Fact]
    public void A_file_may_be_32_MB_and_no_more()
    {
        string full = Sized(1, 1, 1, 1).PadRight(Limits.FileBytes);
        Valid(full);
        Assert.Contains("over the limit of 32 MB", OnlyProblem(full + " ").Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_may_grow_when_it_is_stored_but_not_without_limit()
    {
        // The stored form repeats the first task's long id for each of the 32 outcomes that follow it.
        const string Success = """ "duration": 1, "cost": 0, "success": true """;
        IEnumerable<string> others = Enumerable.Range(0, 31)
            .Select(index => $$"""{"id": "{{index}}", {{Success}}, "probability": 0.0322}""");
        string File(int idBytes) => $$$"""
            {"name": "n", "labs": [{"id": "l"}], "projects": [
              {"id": "p", "revenue": [{"time": 0, "value": 1}], "tasks": [
                {"id": "a", "outcomes": [
                  {"id": "x", {{{Success}}}, "probability": 0.5},
                  {"id": "{{{new string('w', idBytes)}}}", {{{Success}}}, "probability": 0.5}]},
                {"id": "b", "outcomes": [
                  {"id": "only-after-x", {{{Success}}}, "probability": {"x": 0.005}},
                  {{{string.Join(',', others)}}}]}]}]}
            """;

        byte[] stored = PortfolioWriter.Write(Valid(File(Limits.FileBytes / 30)));

        Assert.InRange(stored.Length, Limits.FileBytes + 1, Limits.StoredBytes);
        Assert.NotNull(PortfolioReader.ReadStored(stored).Portfolio);
        InputProblem tooLarge = OnlyProblem(File(Limits.StoredBytes / 30));
        Assert.StartsWith("With its odds written out in full", tooLarge.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_million_faults_give_a_bounded_list()
    {
        string fields = string.Join(',', Enumerable.Repeat("\"x\":1", 1_000_000));
        ImmutableArray<InputProblem> problems = Read($"{{{fields}}}").Problems;
        Assert.Equal(1001, problems.Length);
        Assert.StartsWith("There are more problems", problems[^1].Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_message_spells_out_escapes_and_cuts_long_text()
    {
        string message = OnlyProblem(With("\"release\"", $"\"\\u001b[2J{new string('x', 5000)}\"")).ToString();
        Assert.Contains("\\u001B[2J", message, StringComparison.Ordinal);
        Assert.InRange(message.Length, 1, 400);
    }

    private static string Sized(int labs, int projects, int tasks, int outcomes)
    {
        string outcomeList = Many(outcomes, index =>
            $""", "duration": 1, "cost": 1, "success": true, "probability": {(index == 0 ? 1 : 0)}""");
        string taskList = Many(tasks, _ => $""", "outcomes": {outcomeList}""");
        string projectList = Many(projects, _ => $$""", "revenue": [{"time": 0, "value": 1}], "tasks": {{taskList}}""");
        return $$"""{"name": "n", "labs": {{Many(labs, _ => "")}}, "projects": {{projectList}}}""";

        static string Many(int count, Func<int, string> fields)
        {
            string Item(int index) => $$"""{"id": "{{index}}"{{fields(index)}}}""";
            return $"[{string.Join(',', Enumerable.Range(0, count).Select(Item))}]";
        }
    }
}
