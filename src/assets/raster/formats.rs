//! Tells a file's format from its first bytes.

use image::ImageFormat;

use crate::source::{FileStamp, extension_of};

const SIGNATURE_BYTES: u64 = 32;
const SAVE_AS_PNG: &str = "save it as a PNG, TIFF or OpenEXR file";
const WITH_GDAL: &str = "convert it with `gdal_translate IN out.tif`";
const WITH_MAGICK: &str = "convert it with `magick IN out.png`";
const UNPACK: &str = "unpack it first";

/// Files that users bring and dunelab cannot read: the signature's offset and bytes, the format, and what to do.
const FOREIGN: [(usize, &[u8], &str, &str); 28] = [
    (0, b"PK\x03\x04", "a ZIP archive", UNPACK),
    (0, b"\x1F\x8B", "compressed with gzip", UNPACK),
    (0, b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    (0, b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (0, b"<!", "a web page", "the download may have needed a login"),
    (0, b"<html", "a web page", "the download may have needed a login"),
    (0, b"8BPS", "a Photoshop document", SAVE_AS_PNG),
    (0, b"gimp xcf", "a GIMP document", SAVE_AS_PNG),
    (0, b"GIF8", "a GIF", SAVE_AS_PNG),
    (4, b"ftyp", "an AVIF, HEIC or video file", SAVE_AS_PNG),
    (0, b"\xFF\x0A", "a JPEG XL file", SAVE_AS_PNG),
    (4, b"JXL ", "a JPEG XL file", SAVE_AS_PNG),
    (4, b"jP  ", "a JPEG 2000 file", WITH_GDAL),
    (0, b"\xABKTX", "a KTX texture", "convert it with `ktx extract IN out.png`"),
    (0, b"P2", "a Netpbm picture", WITH_MAGICK),
    (0, b"P3", "a Netpbm picture", WITH_MAGICK),
    (0, b"P5", "a Netpbm picture", WITH_MAGICK),
    (0, b"P6", "a Netpbm picture", WITH_MAGICK),
    (0, b"binterr", "a VTP terrain", WITH_GDAL),
    (0, b"DSAA", "a Surfer grid", WITH_GDAL),
    (0, b"DSBB", "a Surfer grid", WITH_GDAL),
    (0, b"CDF", "a NetCDF file", WITH_GDAL),
    (0, b"\x89HDF", "an HDF5 or NetCDF file", WITH_GDAL),
    (0, b"EHFA", "an ERDAS Imagine file", WITH_GDAL),
    (0, b"UHL", "a DTED tile", WITH_GDAL),
    (0, b"TERRAGEN", "a Terragen terrain", WITH_GDAL),
    (0, b"<VRTDataset", "a GDAL virtual raster", WITH_GDAL),
    (0, b"LASF", "a point cloud", "make a grid of it with `pdal translate IN out.tif`"),
];

/// Unreadable formats that have no signature, by their extensions. GDAL converts them all.
const FOREIGN_EXTENSIONS: [(&[&str], &str); 4] = [
    (&["bil", "bip", "bsq", "flt"], "an Esri grid with a separate header"),
    (&["adf"], "an ArcInfo grid"),
    (&["dem"], "a USGS or GTOPO30 elevation model"),
    (&["xyz"], "a list of points"),
];

pub fn detect(file: &FileStamp) -> Result<ImageFormat, String> {
    let start = file.read_part(0, SIGNATURE_BYTES)?;
    let is_big_tiff = start.starts_with(b"II+\0") || start.starts_with(b"MM\0+");
    match image::guess_format(&start) {
        _ if is_big_tiff => Ok(ImageFormat::Tiff),
        Ok(format) if format == ImageFormat::Dds || format.reading_enabled() => Ok(format),
        _ if start.starts_with(b"#?") => Ok(ImageFormat::Hdr),
        _ if let Some(cause) = foreign_format(file) => Err(cause),
        _ if start.is_empty() => Err("it is empty".to_owned()),
        // TGA has no signature.
        _ if extension_of(&file.path) == "tga" => Ok(ImageFormat::Tga),
        _ => Err("it is not a PNG, JPEG, TIFF, OpenEXR, TGA, BMP, WebP, DDS or Radiance HDR file".to_owned()),
    }
}

/// If the file is of a known format that dunelab cannot read, says which, and what to do.
pub fn foreign_format(file: &FileStamp) -> Option<String> {
    let start = file.read_part(0, SIGNATURE_BYTES).ok()?;
    let has_signature = |offset: usize, bytes| start.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    if let Some((.., format, remedy)) = FOREIGN.into_iter().find(|(offset, bytes, ..)| has_signature(*offset, bytes)) {
        return Some(format!("it is {format}; {remedy}"));
    }
    let extension = extension_of(&file.path);
    let (_, format) =
        FOREIGN_EXTENSIONS.into_iter().find(|(extensions, _)| extensions.contains(&extension.as_str()))?;
    Some(format!("it is {format}; {WITH_GDAL}"))
}
