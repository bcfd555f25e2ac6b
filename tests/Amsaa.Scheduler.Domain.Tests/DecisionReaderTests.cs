using System.Text;
using Amsaa.Scheduler.Domain.Events;
using CsCheck;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class DecisionReaderTests
{
    // The snapshot, with the optional fields that it lacks and an id that needs escaping.
    private static readonly string Full = EventSnapshotTests.SnapshotOf("decision-made")
        .Replace("\"start\":[{\"commandId\"", "\"proposal\":true,\"start\":[{\"commandId\"")
        .Replace("\"lab-2\"}", "\"Größe \\\"2\\\"\",\"pinned\":true}");

    private static readonly string[] Insertions = ["", "", "0", "-", "e999", ",", "}", "]", "\"", " ", "null", "{}"];

    [Fact]
    public void It_reads_every_field_that_is_written() => Assert.Equal(Full, EventJson.Write(TryRead(Full)!));

    [Fact]
    public void Whatever_it_accepts_of_a_damaged_decision_the_serializer_reads_the_same()
    {
        Gen<string> damaged = Gen.Select(Gen.Int[0, Full.Length], Gen.Int[-30, 30], Gen.Int[0, Insertions.Length - 1])
            .Select((at, cut, insertion) => Splice(at, Math.Max(0, cut), Insertions[insertion]));
        int accepted = 0;

        damaged.CheckSeeded(5_000, data =>
        {
            if (TryRead(data) is { } quick)
            {
                // An unknown first field makes EventJson use the serializer.
                PortfolioEvent slow = EventJson.Read("decision-made", 1, "{\"later\":0," + data.TrimStart()[1..]);
                Assert.Equal(EventJson.Write(slow), EventJson.Write(quick));
                accepted += data == Full ? 0 : 1;
            }
        });

        Assert.InRange(accepted, 100, 4_000);
    }

    private static string Splice(int at, int cut, string insertion) =>
        Full[..at] + insertion + Full[Math.Min(Full.Length, at + cut)..];

    private static DecisionMade? TryRead(string data) => DecisionReader.TryRead(Encoding.UTF8.GetBytes(data));
}
