using System.Text;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Portfolios.Tests;

/// <summary>A valid portfolio that uses every field, and ways to spoil it.</summary>
internal static class Sample
{
    public const string FileText = """
        {
          "name": "Größe",
          "tick": "1w",
          "start": "2027-01-04T09:00:00+01:00",
          "discountPerTick": 0.002,
          "labs": [{"id": "Lab 1", "kind": "assay"}, {"id": "Lab 2", "kind": "animal"}],
          "resources": {"staff": 5, "cages": 2},
          "projects": [{
            "id": "A",
            "release": 2,
            "revenue": [{"time": 10, "value": 9000}, {"time": 40, "value": 0}],
            "tasks": [
              {"id": "screen", "labKind": "assay", "uses": {"staff": 2}, "outcomes": [
                {"id": "clean", "duration": 3, "cost": 200.50, "success": true, "probability": 0.5},
                {"id": "weak", "duration": 5, "cost": 260, "success": true, "probability": 0.3},
                {"id": "dead", "duration": 2, "cost": 150, "success": false, "probability": 0.2}]},
              {"id": "tox", "labKind": "animal", "outcomes": [
                {"id": "safe", "duration": 6, "cost": 700, "success": true, "probability": {"clean": 1, "weak": 0.4}},
                {"id": "toxic", "duration": 4, "cost": 500, "success": false, "probability": {"weak": 0.6}}]}]}]
        }
        """;

    public static string With(string old, string replacement)
    {
        Assert.Contains(old, FileText, StringComparison.Ordinal);
        return FileText.Replace(old, replacement, StringComparison.Ordinal);
    }

    public static PortfolioReadResult Read(string text) => PortfolioReader.Read(Encoding.UTF8.GetBytes(text));

    public static InputProblem OnlyProblem(string text) => Assert.Single(Read(text).Problems);

    public static Portfolio Valid(string text) => Valid(Encoding.UTF8.GetBytes(text));

    public static Portfolio Valid(byte[] bytes)
    {
        PortfolioReadResult result = PortfolioReader.Read(bytes);
        Assert.Empty(result.Problems);
        return result.Portfolio!;
    }

    public static string Canonical(Portfolio portfolio) => Encoding.UTF8.GetString(PortfolioWriter.Write(portfolio));
}
