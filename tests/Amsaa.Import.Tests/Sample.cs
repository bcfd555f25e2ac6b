using System.Text;
using Amsaa.Import.Cells;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;

namespace Amsaa.Import.Tests;

/// <summary>A clean sheet, the portfolio that it means, and ways to import other spellings of it.</summary>
internal static class Sample
{
    public const string Headings =
        "Project,Task,Duration,Cost,Success probability,Revenue,Revenue falls from,Revenue zero at";

    public const string Text = $"""
        {Headings}
        Größe-1,Potency,7,1250.5,0.7,1200000,14,70
        Größe-1,Total synthesis,42,1250,0.65,1200000,14,70
        B 2,Potency,14,95,0.55,48000,28,91

        """;

    public const string Json = """
        {"name": "plan", "labs": [{"id": "lab-1"}, {"id": "lab-2"}], "projects": [
          {"id": "Größe-1", "revenue": [{"time": 14, "value": 1200000}, {"time": 70, "value": 0}], "tasks": [
            {"id": "Potency", "outcomes": [
              {"id": "success", "duration": 7, "cost": 1250.5, "success": true, "probability": 0.7},
              {"id": "failure", "duration": 7, "cost": 1250.5, "success": false, "probability": 0.3}]},
            {"id": "Total synthesis", "outcomes": [
              {"id": "success", "duration": 42, "cost": 1250, "success": true, "probability": 0.65},
              {"id": "failure", "duration": 42, "cost": 1250, "success": false, "probability": 0.35}]}]},
          {"id": "B 2", "revenue": [{"time": 28, "value": 48000}, {"time": 91, "value": 0}], "tasks": [
            {"id": "Potency", "outcomes": [
              {"id": "success", "duration": 14, "cost": 95, "success": true, "probability": 0.55},
              {"id": "failure", "duration": 14, "cost": 95, "success": false, "probability": 0.45}]}]}]}
        """;

    public static ImportOptions Options { get; } = new(new DateOnly(2027, 1, 4)) { Labs = 2 };

    /// <summary>The clean sheet with each of some texts replaced by the one that follows it.</summary>
    public static string With(params string[] pairs) => pairs.Chunk(2).Aggregate(Text, (text, pair) =>
    {
        Assert.Contains(pair[0], text, StringComparison.Ordinal);
        return text.Replace(pair[0], pair[1], StringComparison.Ordinal);
    });

    public static ImportResult ImportFile(string text, ImportOptions? options = null) =>
        ImportFile(Encoding.UTF8.GetBytes(text), options);

    public static ImportResult ImportFile(byte[] bytes, ImportOptions? options = null) =>
        SheetImporter.Import(bytes, "plan.csv", options ?? Options);

    public static Portfolio Valid(this ImportResult result)
    {
        Assert.Empty(result.Problems);
        Assert.Empty(result.OpenQuestions);
        return result.Portfolio!;
    }

    /// <summary>It gives the portfolio that the clean sheet means.</summary>
    public static void AssertClean(this ImportResult result) =>
        Assert.Equal(Canonical(Json), Canonical(result.Valid()));

    /// <summary>There is one problem, in that cell or row, and its message has those words.</summary>
    public static void AssertProblem(this ImportResult result, string? place, string words)
    {
        SheetProblem problem = Assert.Single(result.Problems);
        Assert.Null(result.Portfolio);
        Assert.Contains(words, $"{problem.Cause} {problem.Fix}", StringComparison.Ordinal);
        Assert.Equal(place, problem.Place.Cell ?? (problem.Place.Row is { } row ? $"row {row}" : null));
    }

    public static Question AssertAsks(this ImportResult result, QuestionTopic topic, string? cell)
    {
        Assert.Empty(result.Problems);
        Question question = Assert.Single(result.OpenQuestions);
        Assert.Equal((null, topic, cell), (result.Portfolio, question.Topic, question.Place.Cell));
        return question;
    }

    public static void AssertNote(this ImportResult result, string words) =>
        Assert.Contains(result.Reading.Notes, note => note.Contains(words, StringComparison.Ordinal));

    public static string Canonical(string json) =>
        Canonical(PortfolioReader.Read(Encoding.UTF8.GetBytes(json)).Portfolio!);

    public static string Canonical(Portfolio portfolio) => Encoding.UTF8.GetString(PortfolioWriter.Write(portfolio));
}
