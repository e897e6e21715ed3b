using System.Globalization;
using System.Text.Json;
using Msmfe.Core.Mesh;

namespace Msmfe.IO.ResultFiles;

/// <summary>Writes reals to the last bit, a vector to a line, and null for what JSON has no number for.</summary>
internal static class JsonValues
{
    public static void WriteReal(this Utf8JsonWriter json, string key, double value) => json.WriteRaw(key, Text(value));

    public static void WriteReals(this Utf8JsonWriter json, string key, IReadOnlyList<double> values) =>
        json.WriteRaw(key, Row(values, 0, values.Count));

    public static void WriteVector(this Utf8JsonWriter json, string key, Vec3 value) =>
        json.WriteReals(key, [value.X, value.Y, value.Z]);

    /// <summary>Takes the values row by row.</summary>
    public static void WriteMatrix(this Utf8JsonWriter json, string key, IReadOnlyList<double> values, int columns)
    {
        string indent = "\n" + new string(' ', 2 * json.CurrentDepth);
        string[] rows = new string[values.Count / columns];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = $"{indent}  {Row(values, row * columns, columns)}";
        }

        json.WriteRaw(key, $"[{string.Join(',', rows)}{indent}]");
    }

    public static void WriteNamedValues(this Utf8JsonWriter json, string key, IReadOnlyList<NamedValue> values)
    {
        json.WriteStartObject(key);
        foreach (NamedValue value in values)
        {
            json.WriteReal(value.Name, value.Value);
        }

        json.WriteEndObject();
    }

    public static void WriteTexts(this Utf8JsonWriter json, string key, IReadOnlyList<string> texts)
    {
        json.WriteStartArray(key);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    private static void WriteRaw(this Utf8JsonWriter json, string key, string text)
    {
        json.WritePropertyName(key);
        json.WriteRawValue(text, skipInputValidation: true);
    }

    private static string Row(IReadOnlyList<double> values, int start, int count)
    {
        string[] texts = new string[count];
        for (int n = 0; n < count; n++)
        {
            texts[n] = Text(values[start + n]);
        }

        return $"[{string.Join(", ", texts)}]";
    }

    // Adding zero turns -0 into 0.
    private static string Text(double value) =>
        double.IsFinite(value) ? (value + 0.0).ToString(CultureInfo.InvariantCulture) : "null";
}
