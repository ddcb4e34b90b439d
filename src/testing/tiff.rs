//! Writes small TIFF files tag by tag, including those that no encoder would.

use tiff_reader::{ByteOrder, TagValue};

/// One strip of grey samples. `format` is 1 for unsigned, 2 for signed and 3 for float. `tags` override the defaults.
pub fn tiff_file(
    [width, height]: [u16; 2],
    [format, bits]: [u16; 2],
    strip: &[u8],
    tags: &[(u16, TagValue)],
) -> Vec<u8> {
    let shorts = [(256, width), (257, height), (258, bits), (262, 1), (273, 8), (339, format)];
    let mut all = std::collections::BTreeMap::from(shorts.map(|(tag, value)| (tag, short(value))));
    all.insert(279, TagValue::Long(vec![strip.len() as u32]));
    all.extend(tags.iter().cloned());

    let mut file = [b"II*\0\0\0\0\0", strip].concat();
    let mut directory = (all.len() as u16).to_le_bytes().to_vec();
    for (tag, value) in all {
        let mut bytes = value.encode(ByteOrder::LittleEndian);
        if bytes.len() > 4 {
            let offset = (file.len() as u32).to_le_bytes().to_vec();
            file.extend(std::mem::replace(&mut bytes, offset));
        }
        bytes.resize(4, 0);
        directory.extend([tag, value.tag_type().to_code()].map(u16::to_le_bytes).concat());
        directory.extend((value.count() as u32).to_le_bytes().into_iter().chain(bytes));
    }
    let offset = file.len() as u32;
    file[4..8].copy_from_slice(&offset.to_le_bytes());
    [file, directory, vec![0; 4]].concat()
}

pub fn short(value: u16) -> TagValue {
    TagValue::Short(vec![value])
}
