using System.Text;
using System.Text.RegularExpressions;
using Amsaa.Import.Diagnostics;
using Amsaa.Portfolios.Files;
using static Amsaa.Import.Tests.Sample;

namespace Amsaa.Import.Tests;

/// <summary>Each case has its own seed, so a failure happens again on every run. AMSAA_FUZZ_FACTOR runs so many times more.</summary>
public sealed class FuzzTests
{
    private const string Full = """
        Project,Task,Outcome,Success,After,Best,Duration,Worst,Cost,PoS,Revenue,Falls from,Zero at,Release,Lab,Staff (of 4),Resources,Status,Started,Order
        A,one,,,,1,2,4,10,0.5,900,5,2027-06-01,,x,1,2 cages,passed,,1
        A,two,good,yes,,,3,,20,0.6,,,,,x,2,,running,2026-12-30,2
        A,two,bad,no,,,3,,20,0.4,,,,,,,,,,
        A,three,good,yes,good,,3,,20,1,,,,,y,,,,,3
        B,one,,,,,2,,15,70%,800,,,3,,,,,,
        B,two,,,,,5,6,25,90%,,,,,,,,,,
        """;

    private static readonly int Factor = int.TryParse(Environment.GetEnvironmentVariable("AMSAA_FUZZ_FACTOR"), out int factor) ? factor : 1;

    private static readonly string[] OddValues =
    [
        "", "-", "0", "1", "-1", "100", "0.5", "0%", "1e17", "1e99", "1e-99", "999999999999999999 bn", "99999999999999 years", "0.0000001 ms", "20000", "46461", "2031", "\"1,250\"", "\"", "(",
        "1900-01-01", "9000-12-31", "00/00/00", "03/04/27", "Q4 2027", "#N/A", "=A1", "Total", "A", "one", "good", "yes", "no", "failed", "passed", "running", "\u001b[2J", "İ", "💊", "1 cages; 2 cages",
        "PTRS", "NPV", "Cost ($bn)", "Uses", "Uses (of 1)", "Weeks", "Task", "Result", new string('9', 200),
    ];

    [Fact]
    public void Any_values_in_any_cells_give_a_portfolio_or_the_reason()
    {
        int imported = Enumerable.Range(0, 1_500 * Factor).Count(seed =>
        {
            var random = new Random(seed);
            string sheet = seed % 3 == 0 ? Full.Replace("Revenue", "NPV") : seed % 3 == 1 ? Full : With("Success probability", "PTRS", "Revenue,", "NPV,");
            string[][] cells = [.. sheet.Split('\n').Select(line => line.Split(','))];
            for (int hits = random.Next(1, 4); hits > 0; hits--)
            {
                string[] row = cells[random.Next(cells.Length)];
                row[random.Next(row.Length)] = OddValues[random.Next(OddValues.Length)];
            }

            return IsImported(Encoding.UTF8.GetBytes(string.Join('\n', cells.Select(row => string.Join(',', row)))), random, seed);
        });

        Assert.InRange(imported, 100 * Factor, 1_400 * Factor);
    }

    [Fact]
    public void Damaged_text_gives_a_portfolio_or_the_reason() => Assert.Contains(true, Damaged(1_000, seed => (seed % 4 == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(seed % 3 == 0 ? Text : Full)));

    [Fact]
    public void A_damaged_zip_file_gives_a_portfolio_or_the_reason()
    {
        byte[] workbook = Workbooks.Clean();
        Assert.Contains(true, Damaged(500, _ => [.. workbook]));
    }

    [Fact]
    public void Any_values_in_the_XML_of_a_workbook_give_a_portfolio_or_the_reason()
    {
        byte[] workbook = Workbooks.Clean(sheet => sheet.Range("A2:A3").Merge().Worksheet.Range("E2:E4").Style.NumberFormat.Format = "0.0%");
        string[] parts = [Workbooks.FirstSheet, Workbooks.FirstSheet, "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml"];
        string[] odd = ["", "0", "-1", "14", "4294967295", "9e19", "1e308", "NaN", "A0", "XFD1048576", "A1:A1048576", "s", "e", "b", "d", "hidden", "_xD800_", "_x0000_"];
        Assert.Contains(true, Enumerable.Range(0, 500 * Factor).Select(seed =>
        {
            var random = new Random(seed);
            return IsImported(workbook.Edited(parts[seed % parts.Length], xml => Regex.Replace(xml, "(?<==\")[^\"/]*(?=\")|(?<=>)[^<]+", value => random.Next(60) == 0 ? odd[random.Next(odd.Length)] : value.Value)), random, seed);
        }).ToArray());
    }

    private static bool[] Damaged(int count, Func<int, byte[]> sound) => [.. Enumerable.Range(0, count * Factor).Select(seed =>
    {
        var random = new Random(seed);
        byte[] bytes = sound(seed);
        for (int hits = random.Next(1, 4); hits > 0; hits--)
        {
            bytes[random.Next(bytes.Length)] = seed % 2 == 0 ? (byte)random.Next(256) : bytes[random.Next(bytes.Length)];
        }

        return IsImported(seed % 10 == 0 ? bytes[..random.Next(bytes.Length)] : bytes, random, seed);
    })];

    /// <summary>Answers every question at random, and checks each result on the way.</summary>
    private static bool IsImported(byte[] bytes, Random random, int seed)
    {
        ImportOptions options = Options;
        for (int round = 0; round < 20; round++)
        {
            ImportResult result = ImportCsv(bytes, options);
            Assert.True(result.Portfolio is null == (result.Problems.Length > 0 || result.OpenQuestions.Any()), $"Seed {seed} gives no reason.");
            Assert.DoesNotContain(string.Concat([.. result.Problems.Select(problem => problem.ToString()), .. result.Questions.Select(question => question.Text), .. result.Reading.Notes]), char.IsControl);
            if (result.OpenQuestions.FirstOrDefault() is not { } question)
            {
                Assert.Empty(result.Portfolio is null ? [] : PortfolioReader.Read(PortfolioWriter.Write(result.Portfolio)).Problems);
                return result.Portfolio is not null;
            }

            options = options.Answering(question.Topic, question.Choices[random.Next(question.Choices.Length)].Value);
        }

        throw new InvalidOperationException($"Seed {seed} never stops asking.");
    }
}
