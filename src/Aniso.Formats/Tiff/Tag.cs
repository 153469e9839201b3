using Aniso.Formats.Codecs;

namespace Aniso.Formats.Tiff;

/// <summary>The numbers of the TIFF tags that Aniso reads, writes or must leave out.</summary>
internal enum Tag : ushort
{
    NewSubfileType = 254,
    SubfileType = 255,
    ImageWidth = 256,
    ImageLength = 257,
    BitsPerSample = 258,
    Compression = 259,
    Photometric = 262,
    FillOrder = 266,
    ImageDescription = 270,
    Make = 271,
    Model = 272,
    StripOffsets = 273,
    Orientation = 274,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    XResolution = 282,
    YResolution = 283,
    PlanarConfiguration = 284,
    ResolutionUnit = 296,
    TransferFunction = 301,
    Software = 305,
    Predictor = 317,
    WhitePoint = 318,
    PrimaryChromaticities = 319,
    ColorMap = 320,
    TileWidth = 322,
    TileLength = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    SubDirectories = 330,
    InkSet = 332,
    ExtraSamples = 338,
    SampleFormat = 339,
    JpegTables = 347,
    Xmp = 700,
    ImageDepth = 32997,
    TileDepth = 32998,
    ModelPixelScale = 33550,
    MetaMorphSettings = 33628,
    MetaMorphPlanes = 33629,
    MetaMorphLast = 33631,
    ModelTiepoint = 33922,
    ModelTransformation = 34264,
    ZeissLsm = 34412,
    ExifDirectory = 34665,
    IccProfile = 34675,
    FeiSfeg = 34680,
    FeiHelios = 34682,
    GpsDirectory = 34853,
    MakerNote = 37500,
    PhotoshopLayers = 37724,
    InteroperabilityDirectory = 40965,
    GdalMetadata = 42112,
    GdalNoData = 42113,
    ImageJCounts = 50838,
    ImageJData = 50839,
    MicroManager = 51123,
}

/// <summary>The type of a tag's values.</summary>
internal enum FieldType : ushort
{
    Byte = 1,
    Ascii,
    Short,
    Long,
    Rational,
    SignedByte,
    Undefined,
    SignedShort,
    SignedLong,
    SignedRational,
    Float,
    Double,
    Directory,
    Long8 = 16,
    SignedLong8,
    Directory8,
}

/// <summary>What a page's samples mean.</summary>
internal enum Photometric
{
    MinIsWhite = 0,
    MinIsBlack = 1,
    Rgb = 2,
    Palette = 3,
    Mask = 4,
    Separated = 5,
    YCbCr = 6,
    ColourFilterArray = 32803,
    LinearRaw = 34892,
}

/// <summary>How a page's strips or tiles are compressed.</summary>
internal enum Compression
{
    None = 1,
    CcittRle = 2,
    CcittGroup3 = 3,
    CcittGroup4 = 4,
    Lzw = 5,
    OldJpeg = 6,
    Jpeg = 7,
    Deflate = 8,
    PackBits = 32773,
    OldDeflate = 32946,
    Lzma = 34925,
    Zstd = 50000,
}
