using Xunit.v3;

[assembly: AssemblyFixture(typeof(SharedBroker))]
[assembly: TestCollectionOrderer(typeof(RestartsFirst))]

// These tests spend much of their time waiting, so more of them run at once than a small machine has cores.
[assembly: Parallelization(MaxThreads = 4)]
