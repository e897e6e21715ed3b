namespace Msmfe.Tests.Support;

/// <summary>Finds the files that tests read.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A public data set kept beside the checkout. The test is reported as skipped where it is absent.</summary>
    public static string SharedData(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", "data", relativePath));
        if (!Path.Exists(path))
        {
            Assert.Ignore($"{relativePath} is not in ../shared/data.");
        }

        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MsmfeMpi.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests must run inside a checkout.");
        }

        return folder.FullName;
    }
}
