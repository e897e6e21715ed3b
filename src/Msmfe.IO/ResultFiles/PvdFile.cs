using System.Xml.Linq;

namespace Msmfe.IO.ResultFiles;

/// <summary>ParaView's list of data sets, which it shows as steps in time.</summary>
internal static class PvdFile
{
    /// <param name="dataSets">In their order: each one's name, and its file relative to the list.</param>
    public static string Text(IEnumerable<(string Name, string File)> dataSets) => Collection(
        dataSets.Select((dataSet, step) => new XElement(
            "DataSet", new XAttribute("timestep", step), new XAttribute("group", dataSet.Name),
            new XAttribute("file", dataSet.File))));

    /// <param name="dataSets">In their order: each one's time, and its file relative to the list.</param>
    public static string OverTime(IEnumerable<(double Time, string File)> dataSets) => Collection(dataSets.Select(
        dataSet => new XElement("DataSet", new XAttribute("timestep", dataSet.Time), new XAttribute("file", dataSet.File))));

    private static string Collection(IEnumerable<XElement> steps)
    {
        var root = new XElement("VTKFile", new XAttribute("type", "Collection"), new XElement("Collection", steps));
        return $"<?xml version=\"1.0\"?>\n{root}\n";
    }
}
