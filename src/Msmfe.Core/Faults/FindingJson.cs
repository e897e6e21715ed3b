using System.Text.Json;
using System.Text.Json.Serialization;

namespace Msmfe.Core.Faults;

/// <summary>
/// A finding as text that another rank can read: its type on the first line, and then its properties as JSON. The serializer
/// is slow to load, so this class is touched only when a finding really has to travel.
/// </summary>
internal static class FindingJson
{
    private static readonly JsonSerializerOptions Options =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public static string Write(Finding finding) =>
        $"{finding.GetType().AssemblyQualifiedName}\n{JsonSerializer.Serialize(finding, finding.GetType(), Options)}";

    public static Finding Read(string text)
    {
        string[] parts = text.Split('\n', 2);
        return (Finding)JsonSerializer.Deserialize(parts[1], Type.GetType(parts[0], throwOnError: true)!, Options)!;
    }
}
