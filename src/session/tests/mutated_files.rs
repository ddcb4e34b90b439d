//! A cut or mutated picture, elevation model or table gives a complete result or a message, never a panic.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use serde_json::json;

use crate::assets::{ColorTable, PictureKind, read_picture};
use crate::evaluate::TerrainCache;
use crate::terrain::identify_height_file;
use crate::testing::{TempDir, fixed_seed_config, plan};

/// Names and contents: every fixture that is not a shader, and the formats that have none.
static FILES: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases");
    let entries =
        ["heights", "luts", "textures"].into_iter().flat_map(|folder| fs::read_dir(fixtures.join(folder)).unwrap());
    let read = |entry: fs::DirEntry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap());
    let mut files: Vec<_> = entries.flatten().map(read).collect();
    files.extend(["N46E007.hgt", "a.r32", "a.raw"].map(|name| (name.to_owned(), vec![7; 2 * 50 * 50 * 2])));
    files.push(("S01W001.hgt".to_owned(), vec![7; 2 * 50 * 50]));
    files.sort();
    files
});

proptest! {
    #![proptest_config(fixed_seed_config(1500))]

    #[test]
    fn any_reader_survives_any_file(
        file in any::<Index>(),
        changes in prop::collection::vec((any::<Index>(), any::<bool>(), any::<u8>()), 0..5),
        cut in prop::option::weighted(0.3, any::<Index>()),
    ) {
        let (name, original) = file.get(&FILES);
        let mut bytes = original.clone();
        for (position, is_in_header, byte) in changes {
            bytes[position.index(if is_in_header { original.len().min(400) } else { original.len() })] = byte;
        }
        bytes.truncate(cut.map_or(original.len(), |cut| cut.index(original.len())));
        let folder = TempDir::new();
        let path = folder.write(name, bytes);
        let stamp = folder.stamp(name);
        let is_explained = |cause: &str| !cause.is_empty() && !cause.contains("decoder failed");

        identify_height_file(&stamp);
        let plan = plan(json!({ "map": { "type": "heightmap", "inputs": { "path": path } } }), "map");
        let step = plan.find("map").unwrap();
        match TerrainCache::new(None).build(&plan, &[step], &()).field(&plan, step, 0) {
            Ok(field) => prop_assert!(field.cell() > 0.0 && field.heights().iter().all(|height| height.is_finite())),
            Err(problem) => prop_assert!(is_explained(&problem.message), "{problem}"),
        }
        for kind in [PictureKind::Color, PictureKind::Normals] {
            match read_picture(&stamp, kind) {
                Ok(asset) => prop_assert_eq!(asset.levels()[0].len(), 8 * (asset.size[0] * asset.size[1]) as usize),
                Err(cause) => prop_assert!(is_explained(&cause), "{cause}"),
            }
        }
        match ColorTable::read(&stamp).map(ColorTable::into_asset) {
            Ok(asset) => prop_assert_eq!(asset.levels()[0].len(), 8 * asset.size[0].pow(3) as usize),
            Err(problem) => prop_assert!(is_explained(&problem.message), "{problem}"),
        }
    }
}
