namespace Amsaa.Scheduler.Storage.Tests;

public sealed class HashChainTests
{
    [Fact]
    public void The_hash_is_what_sha256sum_gives_for_the_documented_netstrings() => Assert.Equal(
        "1ecc4818fa169c4768859992b42fad44a45a5835c3e1aeb931d317185a3be861", Logs.Chained("Größe", 1)[0].Hash);

    [Fact]
    public void A_change_to_any_field_is_found()
    {
        List<StoredEvent> log = Logs.Chained("p", 2);
        HashChain chain = HashChain.Empty.Follow(log[0]);
        StoredEvent e = log[1];
        StoredEvent[] forgeries =
        [
            e with { Portfolio = "q" },
            e with { Version = 3 },
            e with { Type = "task-started" },
            e with { Format = 2 },
            e with { Actor = "amqp" },
            e with { OccurredAt = e.OccurredAt.AddMicroseconds(1) },
            e with { RecordedAt = e.RecordedAt.AddMicroseconds(1) },
            e with { Trace = "00" },
            e with { Data = "{ }" },
            e with { Trace = "{", Data = "}" },
            (chain with { Hash = HashChain.Empty.Hash }).Seal(e),
        ];

        Assert.Equal(2, chain.Follow(e).Version);
        Assert.All(forgeries, forged =>
        {
            LogDamagedException damage = Assert.Throws<LogDamagedException>(() => chain.Follow(forged));
            Assert.Equal(2, damage.Version);
        });
    }
}
