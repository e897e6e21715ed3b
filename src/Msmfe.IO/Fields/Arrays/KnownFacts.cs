using System.Text.Json;
using System.Text.Json.Serialization;

namespace Msmfe.IO.Fields.Arrays;

/// <summary>
/// What passes through whole files have found while a problem is read, so that each pass is made once. One rank can make
/// them all, and send the others this as text.
/// </summary>
internal sealed class KnownFacts(string text = "")
{
    private static readonly JsonSerializerOptions Json =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly Dictionary<string, string> _facts =
        text.Length == 0 ? [] : JsonSerializer.Deserialize<Dictionary<string, string>>(text)!;
    private readonly Dictionary<string, object?> _found = [];

    /// <param name="question">Holds all that the answer depends on.</param>
    public T Get<T>(string question, Func<T> find)
    {
        if (!_found.TryGetValue(question, out object? answer))
        {
            answer = _found[question] =
                _facts.TryGetValue(question, out string? sent) ? JsonSerializer.Deserialize<T>(sent, Json) : find();
        }

        return (T)answer!;
    }

    /// <summary>For the constructor on another rank.</summary>
    public string ToText() => _found.Count == 0 ? "" : JsonSerializer.Serialize(
        _found.ToDictionary(fact => fact.Key, fact => JsonSerializer.Serialize(fact.Value, Json)));
}
