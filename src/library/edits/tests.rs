//! The editor's operations on text, without a window.

use std::path::Path;

use proptest::prelude::*;

use super::{ColorLiteral, NewInput, NumberLiteral};
use crate::compile::built_in_library;
use crate::testing::fixed_seed_config;
use crate::wgsl::Patch;

/// The text without its `|`, and where that was.
fn with_cursor(text: &str) -> (String, usize) {
    (text.replace('|', ""), text.find('|').unwrap())
}

#[test]
fn a_dragged_number_keeps_its_form_and_its_operator() {
    let dragged = |marked: &str, points: f32| {
        let (text, cursor) = with_cursor(marked);
        let number = NumberLiteral::at(&text, cursor)?;
        Some(Patch::apply_all(&text, vec![Patch::replace(number.bytes.clone(), number.dragged(points, false))]))
    };
    for (marked, points, expected) in [
        ("x * 0.|5;", 20.0, "x * 0.70;"),
        ("x -0.|5", 20.0, "x -0.70"),
        ("f(-0.|5)", 70.0, "f(0.20)"),
        ("i < 4|u", -80.0, "i < 0u"),
        ("// = |8 [0.5, 32]", 16.0, "// = 10 [0.5, 32]"),
        ("1|e-3f", 10.0, "0.00110f"),
        ("2|50.0", 3.0, "253.0"),
    ] {
        assert_eq!(dragged(marked, points).as_deref(), Some(expected));
    }
    assert_eq!(["vec|3f", "0x|1F", "#1|23456", "x|2"].map(|marked| dragged(marked, 1.0)), [None, None, None, None]);
}

#[test]
fn a_picked_colour_keeps_its_form_and_its_intensity() {
    let text = "a: Color, // = #FFD9B0\nColor(4, 2.0, 0) + vec3f(0.0, -1.0, 0.0) + Color(x, 0, 0)";
    let patches = ColorLiteral::all(text).iter().map(|color| color.replaced([0, 0, 255])).collect();
    let expected = "a: Color, // = #0000FF\nColor(0.0, 0.0, 4.0) + vec3f(0.0, -1.0, 0.0) + Color(x, 0, 0)";
    assert_eq!(Patch::apply_all(text, patches), expected);
}

#[test]
fn a_literal_becomes_the_last_input_with_its_comment() {
    let made = |marked: &str| {
        let (text, cursor) = with_cursor(marked);
        Ok::<_, String>(Patch::apply_all(&text, NewInput::at(&text, cursor, "n")?.patches(&text)?))
    };
    assert_eq!(
        made("fn n(\n    amount: f32 // = 1\n) -> f32 {\n    return amount * 0.|25; // The gain.\n}").unwrap(),
        "fn n(\n    amount: f32, // = 1\n    amount_2: f32, // = 0.25 [0, 0.5] The gain.\n) -> f32 {\n    return amount * amount_2; // The gain.\n}"
    );
    assert_eq!(
        made("fn n() -> Color { let sky = Color(0.|5, 0, 2); return sky; }").unwrap(),
        "fn n(\n    sky_color: Color, // = [0.5, 0.0, 2.0]\n) -> Color { let sky = sky_color; return sky; }"
    );
    assert!(made("fn helper() -> f32 { return 1.|0; } fn n() {}").unwrap_err().contains("body of n"));
    for code in ["const k = 2.|5;", "var a: array<f32, |3>;", "switch 1 { case |1 {} }", "const_assert |1 < 2;"] {
        assert!(made(&format!("fn n() {{ {code} }}")).unwrap_err().contains("constant"), "{code}");
    }
    let second = made("@if(A) fn n() {} @else fn n() { switch 1 { case 1 { f(|2); } } }").unwrap();
    assert!(second.starts_with("@if(A) fn n() {} @else fn n(\n    amount: i32,"), "{second}");
}

#[test]
fn names_have_help_from_the_prelude_the_includes_and_wgsl() {
    let library = built_in_library();
    let help = |body: &str| {
        let (text, cursor) =
            with_cursor(&format!("#include \"../lib/vectors.wgsl\"\nfn n(\nsize: f32, // Metres.\n) {{ {body}"));
        let symbol = library.scope(&text, Path::new("nodes/n.wgsl")).symbol_at(cursor)?;
        Some(format!("{}: {}", symbol.signature, symbol.help))
    };
    assert_eq!(help("surface.sha|dow").unwrap(), "shadow: f32: 1 in the sun, 0 behind a hill.");
    assert_eq!(help("si|ze").unwrap(), "size: f32: Metres.");
    assert!(help("safe_|pow").unwrap().starts_with("fn safe_pow(base: f32, exponent: f32) -> f32: "));
    assert!(help("sq|rt").unwrap().contains("NaN below 0"));
    assert_eq!(["other.sha|dow", "// sq|rt", "{ let gone = 1; } go|ne"].map(help), [None, None, None]);
}

#[test]
fn every_listed_function_is_one_of_wgsl() {
    let library = built_in_library();
    let symbols = library.scope("", Path::new("")).symbols_at(0);
    let listed: Vec<_> =
        symbols.iter().filter(|symbol| symbol.origin == crate::wgsl::symbols::SymbolOrigin::Wgsl).collect();
    let is_known = |name: &str| name.starts_with("vec") || !crate::wgsl::NameAllocator::default().reserve(name);
    assert!(listed.len() > 70);
    assert_eq!(listed.iter().find(|symbol| !is_known(&symbol.name)), None);
}

proptest! {
    #![proptest_config(fixed_seed_config(300))]

    #[test]
    fn no_text_and_no_cursor_make_the_editor_panic(
        parts in prop::collection::vec(prop::sample::select(vec![
            "fn n", "(", ")", "{", "}", "let ", "var<", ":", ",", ";", "-", "1", ".", "e", "u", "//", "/*", "\n", " ", "é", "砂",
            "#", "#include \"", "AABBCC", "Color(", "surface.", "const ", "struct ", "1,2,3", "import ", "::", "package", "lib", "super", "@if", "@else", " as ",
        ]), 0..30),
    ) {
        let text = parts.concat();
        let library = built_in_library();
        let scope = library.scope(&text, Path::new("nodes/n.wgsl"));
        let mut changed: Vec<Vec<Patch>> = ColorLiteral::all(&text).iter().map(|color| vec![color.replaced([1; 3])]).collect();
        for (cursor, _) in text.char_indices().chain([(text.len(), ' ')]) {
            prop_assert!(scope.symbol_at(cursor).is_none_or(|symbol| text.contains(&symbol.name)));
            scope.completions(cursor, true);
            scope.call_at(cursor);
            changed.extend(NumberLiteral::at(&text, cursor).map(|number| vec![Patch::replace(number.bytes.clone(), number.dragged(5.0, true))]));
            changed.extend(NewInput::at(&text, cursor, "n").and_then(|input| input.patches(&text)).ok());
        }
        for patches in changed {
            Patch::apply_all(&text, patches);
        }
    }
}
