using Xunit.Sdk;
using Xunit.v3;

namespace Amsaa.EndToEnd.Tests.Driving;

/// <summary>Starts the longest collection first, so that the others run beside it and not before it.</summary>
public sealed class RestartsFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderBy(collection => collection.TestCollectionClassName != typeof(Restarts).FullName)];
}
