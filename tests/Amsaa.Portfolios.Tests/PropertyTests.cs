using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;

namespace Amsaa.Portfolios.Tests;

/// <summary>Each case has its own seed, so a failure happens again on every run.</summary>
public sealed class PropertyTests
{
    private static readonly string[] OddValues =
    [
        "null", "true", "[]", "{}", "[[]]", "[null]", "\"\"", "\"x\"", "0", "-0", "-1", "1", "0.5", "1e999", "-1e999",
        "1e-999", "20000", "2147483648", "79228162514264337593543950336", "\"0001-01-01\"", "\"9999-12-31\"",
        "\"9999-12-31T23:59:59-14:00\"", "\"1ms\"", "\"100y\"", "{\"clean\": 1}", "{\"\": 1}",
    ];

    [Fact]
    public void A_written_portfolio_reads_back_to_the_same_bits()
    {
        for (int seed = 0; seed < Repetition.Of(100, 300); seed++)
        {
            AssertRoundTrip(Sample.Valid(RandomPortfolio(new Random(seed))));
        }
    }

    [Fact]
    public void Damaged_bytes_give_a_portfolio_or_problems()
    {
        for (int seed = 0; seed < Repetition.Of(1_500, 5_000); seed++)
        {
            var random = new Random(seed);
            byte[] bytes = (seed % 4 == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(Sample.FileText);
            for (int hits = random.Next(1, 4); hits > 0; hits--)
            {
                int at = random.Next(bytes.Length);
                bytes[at] = seed % 2 == 0 ? (byte)random.Next(256) : bytes[random.Next(bytes.Length)];
            }

            int length = seed % 10 == 0 ? random.Next(bytes.Length) : bytes.Length;
            AssertValidOrRefused(PortfolioReader.Read(bytes.AsMemory(0, length)));
        }
    }

    [Fact]
    public void Any_value_in_any_place_gives_a_portfolio_or_problems()
    {
        int places = Descendants(JsonNode.Parse(Sample.FileText)!).Count();
        Assert.NotEqual(0, places);
        for (int place = 0; place < places; place++)
        {
            JsonNode root = JsonNode.Parse(Sample.FileText)!;
            Descendants(root).ElementAt(place).ReplaceWith("HERE");
            string text = root.ToJsonString();
            Assert.All(OddValues, value => AssertValidOrRefused(Sample.Read(text.Replace("\"HERE\"", value))));
        }
    }

    private static void AssertValidOrRefused(PortfolioReadResult result)
    {
        Assert.Equal(result.Portfolio is null, !result.Problems.IsEmpty);
        Assert.All(result.Problems, problem => Assert.DoesNotContain(problem.ToString(), char.IsControl));
        if (result.Portfolio is { } portfolio)
        {
            AssertRoundTrip(portfolio);
        }
    }

    private static void AssertRoundTrip(Portfolio portfolio)
    {
        Portfolio again = Sample.Valid(PortfolioWriter.Write(portfolio));
        Assert.Equal(Sample.Canonical(portfolio), Sample.Canonical(again));
        Assert.Equal(Rows(portfolio), Rows(again));
        Assert.All(Rows(portfolio).Where(row => row.Length > 0), row => Assert.Equal(1, row.Sum(), 1e-12));

        static IEnumerable<double[]> Rows(Portfolio of) => of.Projects
            .SelectMany(project => project.Tasks)
            .SelectMany(task => task.Odds)
            .Select(row => row.ToArray());
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        Children(node).SelectMany(child => Descendants(child).Prepend(child));

    private static IEnumerable<JsonNode> Children(JsonNode node) => node switch
    {
        JsonObject fields => fields.Select(field => field.Value!),
        JsonArray items => items.Select(item => item!),
        _ => [],
    };

    private static string RandomPortfolio(Random random) => JsonSerializer.Serialize(new
    {
        name = "\"quoted\" \u001b ü 💊",
        tick = $"{random.Next(1, 100_000)}.{random.Next(100)}ms",
        discountPerTick = random.NextDouble() / 10,
        labs = new[] { new { id = "lab" } },
        projects = new[]
        {
            new
            {
                id = "p",
                revenue = new[] { new { time = 0, value = random.NextDouble() * 1e9 } },
                tasks = RandomTasks(random),
            },
        },
    });

    private static object[] RandomTasks(Random random)
    {
        int[] counts = [.. Enumerable.Range(0, 4).Select(_ => random.Next(1, random.Next(2) == 0 ? 4 : 33))];
        return [.. counts.Select((count, task) =>
        {
            // The even outcomes are the successes.
            Dictionary<string, double[]> rows = Enumerable.Range(0, task == 0 ? 0 : counts[task - 1])
                .Where(row => row % 2 == 0)
                .ToDictionary(row => $"o{row}", _ => RoughRow(random, count));
            double[] plain = RoughRow(random, count);
            bool conditional = task > 0 && random.Next(3) > 0;
            return new
            {
                id = $"t{task}",
                outcomes = Enumerable.Range(0, count).Select(outcome => new
                {
                    id = $"o{outcome}",
                    duration = random.Next(1, 20),
                    cost = random.NextDouble() * 1000,
                    success = outcome % 2 == 0,
                    probability = conditional
                        ? rows.ToDictionary(row => row.Key, row => row.Value[outcome])
                        : (object)plain[outcome],
                }),
            };
        })];
    }

    /// <summary>Probabilities that sum to within 0.01 of 1. Some are 0, but never the first.</summary>
    private static double[] RoughRow(Random random, int count)
    {
        double Weight(int outcome) => outcome > 0 && random.Next(4) == 0 ? 0 : random.NextDouble() + 0.01;
        double[] weights = [.. Enumerable.Range(0, count).Select(Weight)];
        double scale = (0.99 + (random.NextDouble() * 0.02)) / weights.Sum();
        return [.. weights.Select(weight => weight * scale)];
    }
}
