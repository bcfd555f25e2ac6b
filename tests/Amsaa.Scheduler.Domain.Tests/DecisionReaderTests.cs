using System.Text;
using Amsaa.Scheduler.Domain.Events;
using CsCheck;

namespace Amsaa.Scheduler.Domain.Tests;

public sealed class DecisionReaderTests
{
    private static readonly string Full = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Snapshots", "decision-made.json")).TrimEnd()
        .Replace("\"start\":[{\"commandId\"", "\"proposal\":true,\"start\":[{\"commandId\"").Replace("\"lab-2\"}", "\"Größe \\\"2\\\"\",\"pinned\":true}");

    private static readonly string[] Slips = ["", "", "0", "-", "e999", ",", "}", "]", "\"", " ", "null", "{}"];

    [Fact]
    public void It_reads_every_field_that_is_written() => Assert.Equal(Full, EventJson.Write(DecisionReader.TryRead(Encoding.UTF8.GetBytes(Full))!));

    [Fact]
    public void Whatever_it_accepts_of_a_damaged_decision_the_serializer_reads_the_same() =>
        Gen.Select(Gen.Int[0, Full.Length], Gen.Int[-30, 30], Gen.Int[0, Slips.Length - 1]).CheckSeeded(5_000, edit =>
        {
            (int at, int cut, int slip) = edit;
            string data = Full[..at] + Slips[slip] + Full[Math.Min(Full.Length, at + Math.Max(0, cut))..];
            if (DecisionReader.TryRead(Encoding.UTF8.GetBytes(data)) is { } quick)
            {
                // A first field that it does not know sends the rest to the serializer.
                Assert.Equal(EventJson.Write(EventJson.Read("decision-made", 1, "{\"later\":0," + data.TrimStart()[1..])), EventJson.Write(quick));
            }
        });
}
