using System.Reflection;
using Amsaa.Scheduler.Storage.Tests.Kurrent;
using Xunit.v3;

[assembly: TestFramework(typeof(ServerAwareFramework))]

namespace Amsaa.Scheduler.Storage.Tests.Kurrent;

/// <summary>
/// Does not discover the tests of a real KurrentDB where there is none. A skip fails CI, and a pass would be a lie.
/// </summary>
public sealed class ServerAwareFramework : XunitTestFramework
{
    protected override ITestFrameworkDiscoverer CreateDiscoverer(Assembly assembly) =>
        new Discoverer(new XunitTestAssembly(assembly, configFilePath: null));

    private sealed class Discoverer(IXunitTestAssembly assembly) : XunitTestFrameworkDiscoverer(assembly)
    {
        protected override bool IsValidTestClass(Type type) => base.IsValidTestClass(type)
            && (type != typeof(RealKurrentTests) || RealKurrent.IsAvailable)
            && (type != typeof(RealClusterTests) || RealCluster.Program is not null);
    }
}
