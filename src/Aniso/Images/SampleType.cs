using System.Diagnostics.CodeAnalysis;

namespace Aniso;

/// <summary>How a file stores one sample. Filters compute in single precision whatever the type.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members name number types.")]
public enum SampleType
{
    /// <summary>IEEE 754 single precision.</summary>
    Float32,

    /// <summary>IEEE 754 double precision.</summary>
    Float64,

    /// <summary>IEEE 754 half precision.</summary>
    Float16,

    /// <summary>0 to 255.</summary>
    UInt8,

    /// <summary>−128 to 127.</summary>
    Int8,

    /// <summary>0 to 65535.</summary>
    UInt16,

    /// <summary>−32768 to 32767.</summary>
    Int16,

    /// <summary>Unsigned, 32 bits.</summary>
    UInt32,

    /// <summary>Signed, 32 bits.</summary>
    Int32,

    /// <summary>Unsigned, 64 bits.</summary>
    UInt64,

    /// <summary>Signed, 64 bits.</summary>
    Int64,
}
