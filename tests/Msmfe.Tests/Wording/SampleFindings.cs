using System.Reflection;
using Msmfe.Core.Faults;
using Msmfe.Tests.Architecture;

namespace Msmfe.Tests.Wording;

/// <summary>Every type of finding in the product, and instances of it with arbitrary values.</summary>
internal static class SampleFindings
{
    public static IEnumerable<Type> Types => Dependencies.Projects.SelectMany(project => project.GetTypes())
        .Where(type => type.IsSubclassOf(typeof(Finding)) && !type.IsAbstract);

    /// <summary>Enough to take each branch of its wording. They are the same at every call.</summary>
    public static Finding[] Of(Type type)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 60).Select(_ => (Finding)Make(type, random))];
    }

    private static object Make(Type type, Random random)
    {
        if (type.IsEnum)
        {
            Array values = Enum.GetValues(type);
            return values.GetValue(random.Next(values.Length))!;
        }

        // An int may be an axis.
        return Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => random.Next(2) == 0,
            TypeCode.Int32 => random.Next(3),
            TypeCode.Int64 => random.NextInt64(1, 4),
            TypeCode.Double => 2 * random.NextDouble(),
            TypeCode.String => $"Grauguß \"{random.Next(100)}\"",
            _ => type.IsGenericType ? MakeList(type.GenericTypeArguments[0], random) : MakeRecord(type, random),
        };
    }

    private static Array MakeList(Type item, Random random)
    {
        var items = Array.CreateInstance(item, random.Next(1, 4));
        for (int n = 0; n < items.Length; n++)
        {
            items.SetValue(Make(item, random), n);
        }

        return items;
    }

    private static object MakeRecord(Type type, Random random)
    {
        object made = System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(type);
        foreach (PropertyInfo property in type.GetProperties().Where(property => property.CanWrite))
        {
            bool mayBeNull = new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;
            Type held = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
            property.SetValue(made, mayBeNull && random.Next(2) == 0 ? null : Make(held, random));
        }

        return made;
    }
}
