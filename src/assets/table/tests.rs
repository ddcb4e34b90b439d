use super::*;
use crate::testing::TempDir;

fn read(name: &str, content: impl AsRef<[u8]>) -> Result<ColorTable, Diagnostic> {
    let folder = TempDir::new();
    folder.write(name, content);
    ColorTable::read(&folder.stamp(name))
}

#[track_caller]
fn assert_maps(table: &ColorTable, color: [f32; 3], expected: [f32; 3]) {
    let found = match table {
        ColorTable::Cube(cube) => cube.sample_cube(color.into()),
        ColorTable::Curves(curves) => curves.sample_curves(color.into()),
        ColorTable::Shaped { curves, cube } => cube.sample_cube(curves.sample_curves(color.into())),
    };
    assert!(found.abs_diff_eq(expected.into(), 3e-3), "{found}");
}

#[test]
fn curves_are_applied_before_the_cube_and_baking_keeps_that() {
    let swap: String = (0..8).map(|index| format!("{} {} {}\r\n", index / 4, index / 2 % 2, index % 2)).collect();
    let text = format!("TITLE \"a # b\"\r\nLUT_1D_SIZE 2\r\nLUT_3D_SIZE 2 # sides\r\n0 0 0\r\n0.5 1 1\r\n{swap}");
    let table = read("a.cube", text).unwrap();
    for table in [table.baked(), table] {
        assert_maps(&table, [1.0, 0.0, 0.0], [0.0, 0.0, 0.5]);
    }
}

#[test]
fn every_range_keyword_is_honoured() {
    for (keywords, expected) in [
        ("LUT_1D_INPUT_RANGE 0 2", [0.0, 0.25, 0.5]),
        ("LUT_3D_INPUT_RANGE -1 1", [0.5, 0.75, 1.0]),
        ("DOMAIN_MAX 1 2 4", [0.0, 0.25, 0.25]),
        ("LUT_IN_VIDEO_RANGE", [64.0 / 1023.0, 502.0 / 1023.0, 940.0 / 1023.0]),
        ("LUT_OUT_VIDEO_RANGE", [-64.0 / 876.0, 447.5 / 876.0, 959.0 / 876.0]),
        ("LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE", [0.0, 0.5, 1.0]),
    ] {
        let table = read("a.cube", format!("LUT_1D_SIZE 2\n{keywords}\n0 0 0\n1 1 1")).unwrap();
        assert_maps(&table, [0.0, 0.5, 1.0], expected);
    }
}

#[test]
fn every_layout_of_a_picture_gives_the_same_table() {
    type Indices = fn(u32, u32) -> [u32; 3];
    let layouts: [([u32; 2], Indices); 5] = [
        ([64, 64], |x, y| [x % 16, x / 16 + y % 4 * 4, y / 4]),
        ([64, 64], |x, y| [x % 16, y % 16, x / 16 + y / 16 * 4]),
        ([256, 16], |x, y| [x % 16, y, x / 16]),
        ([256, 16], |x, y| [x % 16, 15 - y, x / 16]),
        ([16, 256], |x, y| [x, y % 16, y / 16]),
    ];
    let folder = TempDir::new();
    for ([width, height], indices) in layouts {
        let pixel = |[red, green, blue]: [u32; 3]| image::Rgb([green, blue, red].map(|index| 17 * index as u8));
        image::RgbImage::from_fn(width, height, |x, y| pixel(indices(x, y))).save(folder.path("a.png")).unwrap();
        assert_maps(&ColorTable::read(&folder.stamp("a.png")).unwrap(), [0.1, 0.3, 0.8], [0.3, 0.8, 0.1]);
    }
    image::RgbImage::new(100, 50).save(folder.path("a.png")).unwrap();
    assert!(ColorTable::read(&folder.stamp("a.png")).unwrap_err().message.contains("100x50 pixels, which fits no"));
}

#[test]
fn a_3dl_file_may_have_any_depth_and_uneven_levels() {
    for (header, levels) in [("0 512 1023", [0, 512, 1023]), ("3DMESH\nMesh 1 12\n0 256 1023", [0, 1024, 4095])] {
        let row = |index: usize| format!("{} {} {}\n", levels[index / 9], levels[index / 3 % 3], levels[index % 3]);
        let table = read("a.3DL", format!("{header}\n{}", (0..27).map(row).collect::<String>())).unwrap();
        assert_maps(&table, [0.1, 0.3, 0.8], [0.1, 0.3, 0.8]);
    }
}

#[test]
fn an_invalid_table_gives_an_error_with_its_line() {
    for (name, text, expected) in [
        ("a.cube", "", "a.cube:1:1: error: it has no LUT_3D_SIZE"),
        ("a.cube", "LUT_3D_SIZE 9999", "a.cube:1:1: error: the size must be an integer from 2 to 256"),
        ("a.cube", "LUT_3D_SIZE 2\n0 0 0\n", "a.cube:2:6: error: its size needs 8 rows of colours, but it has 1"),
        ("a.cube", "LUT_1D_SIZE 2\n0 0 0\n0,5 1 1", "a.cube:3:1: error: expected 3 numbers, with points for decimals"),
        ("a.cube", "LUT_1D_SIZE 2\nDOMAIN_MAX 0 1 1\n0 0 0\n1 1 1", "a.cube:4:6: error: its domain's minimum"),
        ("a.cube", "\nLUT_2D_SIZE 2", "a.cube:2:1: error: a .cube file has no keyword LUT_2D_SIZE"),
        ("a.3dl", "0 1023\n0 0 0\n0 0", "a.3dl:3:1: error: expected 3 numbers"),
        ("a.spi3d", "SPILUT 1.0", "cannot read .spi3d tables; convert it with `ociobakelut"),
    ] {
        let error = read(name, text).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
