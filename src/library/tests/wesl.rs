//! Imports and conditions, by the text that they link to and the errors that they give.

use proptest::prelude::*;

use super::*;
use crate::testing::fixed_seed_config;
use crate::wgsl::{Linker, Shader};

const MATHS: (&str, &str) = (
    "lib/maths.wesl",
    "import super::vectors;\n// A licence.\n\nconst TWO = 2.0;\nfn twice(x: f32) -> f32 { return TWO * x; }\nfn half(x: f32) -> f32 { return x / TWO; }\n\
     struct Pair { a: f32, b: vec3f }\nprivate fn secret() -> f32 { return 1.0; }",
);

/// The valid text of all the nodes among `files`, without the prelude and with single spaces.
#[track_caller]
fn linked(files: &[(&str, &str)]) -> String {
    let library = library(files);
    assert_eq!(library.problems().next().map(|(_, problem)| problem.to_string()), None);
    let mut linker = Linker::default();
    linker.add(library.prelude().unwrap(), "", "vec3f");
    linker.write("// Nodes\n");
    for name in files.iter().filter_map(|(path, _)| node_name(Path::new(path.strip_prefix("nodes/")?))) {
        linker.add(&library.node_type(&name).unwrap().code.as_ref().unwrap().unit, &name, "vec3f");
    }
    let shader = Shader::validate(linker.finish()).unwrap();
    shader.text().split_once("// Nodes").unwrap().1.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn returning(imports: &str, value: &str) -> String {
    format!("{imports}\nfn n() -> f32 {{ return {value}; }}")
}

#[test]
fn every_form_of_import_links_the_used_code_and_nothing_else() {
    let expected = "// A licence. const maths_TWO = 2.0; fn maths_twice(x: f32) -> f32 { return maths_TWO * x; } \
        fn n() -> f32 { return maths_twice(1.0); }";
    for (imports, call) in [
        ("import package::lib::maths::twice;", "twice"),
        ("import package::lib::maths::twice as double;", "double"),
        ("import package::lib::maths;", "maths::twice"),
        ("import package::lib as all;", "all::maths::twice"),
        ("import super::super::lib :: maths:: /* why */ twice;", "twice"),
        ("import package::{lib::{maths::{half, twice as t,}, maths as m}, lib};", "t"),
        ("import {package::lib::maths::twice, package::lib::maths::twice};", "twice"),
        ("import package::lib::all::double;", "double"),
        ("import package::lib::all;", "all::module::twice"),
        ("", "package::lib::maths::twice"),
        ("", "super::super::lib::maths::twice"),
    ] {
        let all = ("lib/all.wgsl", "public import super::{maths::twice as double, maths as module};");
        let node = returning(imports, &format!("{call}(1.0)"));
        assert_eq!(linked(&[MATHS, all, ("nodes/n.wgsl", &node)]), expected, "{imports} {call}");
    }
}

#[test]
fn a_package_has_its_own_root_and_its_unsupported_code_does_no_harm() {
    let root = "import package::inner::const::ONE; import absent::thing;
        @group(0) @binding(0) var<storage> lights: array<f32>;
        fn broken() -> f32 { return thing(lights[0]) + true; }
        fn one() -> f32 { return mix(ONE, kit::inner::const::ONE, constants::SHARE * surface.time); }";
    let text = linked(&[
        ("packages/kit/package.wesl", root),
        ("packages/kit/inner/const.wesl", "const ONE = 1.0; const_assert ONE > 0.0;"),
        ("packages/kit/inner/const.wgsl", "not this file"),
        ("constants.wesl", "const SHARE = 0.5; const UNUSED = 1;"),
        ("nodes/n.wesl", "fn mix() {} fn n() -> f32 { return kit::one(); }"),
    ]);
    let expected = "fn kit_one() -> f32 { return mix(kit_ONE, kit_ONE, constants_SHARE * surface.time); } \
        const kit_ONE = 1.0; const_assert kit_ONE > 0.0; const constants_SHARE = 0.5; \
        fn n_mix() {} fn n() -> f32 { return kit_one(); }";
    assert_eq!(text, expected);
}

#[test]
fn nodes_share_imported_code_and_files_may_import_each_other() {
    let text = linked(&[
        ("lib/a.wesl", "import super::b::g; fn f() -> f32 { return g(); } fn h() -> f32 { return 7.0; }"),
        ("lib/b.wesl", "import super::a::h; fn g() -> f32 { return h(); }"),
        ("nodes/m.wesl", "fn m() -> f32 { return package::lib::a::h(); }"),
        ("nodes/n.wesl", &returning("import package::lib::a::f;", "f()")),
    ]);
    assert_eq!(text.matches("7.0").count(), 1, "{text}");
}

#[test]
fn imported_types_are_ports_and_includes_and_imports_mix() {
    let code = "import package::lib::{maths::Pair as Two, grid::Grid as Cells, own::{Color as Rgba, dotted}};
        #include \"../lib/included.wgsl\"
        fn n(cells: Cells, tint: Rgba) -> Two { let all = array<package::lib::maths::Pair, 2>(); return Two(dotted() + four(), all[0].b); }";
    let own =
        "#include \"vectors.wgsl\"\nalias Color = vec4f; fn dotted() -> f32 { return safe_pow(surface.uv.x, 2.0); }";
    let included = "import super::maths::twice; fn four() -> f32 { return twice(2.0); }";
    let library = library(&[MATHS, ("lib/own.wesl", own), ("lib/included.wgsl", included), ("nodes/n.wesl", code)]);
    assert_eq!(library.problems().next(), None);
    let node_type = library.node_type("n").unwrap();
    let types: Vec<Type> = node_type.inputs.iter().chain(&node_type.outputs).map(|port| port.ty).collect();
    assert_eq!(types, [Type::Grid, Type::Vector4, Type::Number, Type::Vector3]);
}

#[test]
fn a_bad_import_is_named_at_its_line() {
    let error = |imports: &str, value: &str| {
        first_error(&[
            MATHS,
            ("lib/ping.wesl", "import super::pong::g;\nfn f() -> f32 { return g(); }\npublic import super::pong::x;"),
            ("lib/pong.wesl", "\nimport super::ping::f;\nfn g() -> f32 { return f(); }\npublic import super::ping::x;"),
            ("lib/bad.wesl", "fn f() -> f32 {\n  return 1u;\n}\nfn g() -> f32 { return n_own(); }"),
            ("packages/kit/up.wesl", "\nimport super::super::lib::maths::TWO; const X = TWO;"),
            ("packages/kit/out.wesl", "#include \"../../../secret.wgsl\"\nconst X = 1.0;"),
            ("nodes/n.wesl", &(returning(imports, value) + " fn n_own() -> f32 { return 1.0; }")),
        ])
    };
    for (imports, value, expected) in [
        (
            "import package::lib::mahts::twice;",
            "1.0",
            "n.wesl:1:8: there is no file lib/mahts.wesl or .wgsl; did you mean \"maths\"?",
        ),
        (
            "import package::lib::maths::{half, twcie};",
            "1.0",
            "n.wesl:1:36: lib/maths.wesl declares no twcie; did you mean \"twice\"?",
        ),
        ("import package::lib::maths;", "maths::THREE", "n.wesl:2:24: lib/maths.wesl declares no THREE"),
        ("import package::lib::maths;", "maths", "n.wesl:2:24: maths is a module; name one of its items"),
        (
            "import lygia::math::PI;",
            "PI",
            "n.wesl:1:8: there is no package lygia; put its files in shaders/packages/lygia",
        ),
        ("", "constants::SIZE", "n.wesl:2:24: this needs the constant SIZE; declare it in shaders/constants.wesl"),
        ("import package::lib::maths::secret;", "secret()", "n.wesl:1:8: secret is private to lib/maths.wesl"),
        (
            "import package::lib::maths::twice;",
            "twice(TWO)",
            "n.wesl:2:30: no definition in scope for identifier: `TWO`",
        ),
        ("import package::lib::maths::twice as n;", "1.0", "n.wesl:1:8: this file has another n;"),
        ("import package::lib::maths::*;", "1.0", "n.wesl:1:29: WESL has no `*`"),
        ("import package::lib::{};", "1.0", "n.wesl:1:23: expected a name"),
        ("import package::lib::maths::half", "1.0", "n.wesl:1:33: this import lacks its ;"),
        ("import package::super::x;", "1.0", "n.wesl:1:8: `super` can only begin a path"),
        ("import super::super::super::secret::x;", "x", "n.wesl:1:8: `super` cannot lead out"),
        ("", "kit::up::X", "up.wesl:2:8: `super` cannot lead out"),
        ("", "kit::out::X", "out.wesl:1:1: imported code cannot include a file outside"),
        (
            "",
            "package::lib::ping::f()",
            "pong.wesl:2:8: this import is circular, and WGSL has no recursion: f -> g -> f",
        ),
        ("", "package::lib::ping::x", "ping.wesl:3:15: this import of x is circular"),
        ("", "package::lib::bad::f()", "bad.wesl:2:"),
        ("", "package::lib::bad::g()", "bad.wesl:4:24: this file does not declare or import n_own"),
    ] {
        let error = error(imports, value);
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn conditions_keep_one_branch_of_any_kind_of_code() {
    let code = "@if(A) enable f16;
        @if(B) import absent::thing; @else import package::lib::maths::TWO;
        struct S { @if(A && !B) a: f32, @elif(true) b: f32, @else c: f32, }
        @if(B || (false)) fn n() {} // 砂
        @else { @if(B) { const GONE = 1; } @else {
        fn n(
            @if(B) gone: f32, // = 1
            @if(A) x: f32, // = 2
        ) -> f32 {
            @if(A) { var y = x; }
            @if(B) { y = 1.0; } @elif(A) { @if(B) y = 2.0; y += TWO; } @else { y = 3.0; }
            switch 1 { @if(B) case 1: { y = 4.0; } default: {} }
            loop { @if(A) break; @if(B) continuing { break if true; } }
            return y;
        } } }";
    let files = [MATHS, ("features.wesl", "const A = true;\nconst B = false;"), ("nodes/n.wesl", code)];
    let expected = "struct S { a: f32, } fn n( x: f32, // = 2 ) -> f32 { var y = x; { y += maths_TWO; } \
        switch 1 { default: {} } loop { break; } return y; }";
    assert!(linked(&files).ends_with(expected), "{}", linked(&files));
    assert_eq!(library(&files).node_type("n").unwrap().to_json()["inputs"][0]["default"], 2);

    let error = |flags, code| first_error(&[("features.wesl", flags), ("nodes/n.wesl", code)]);
    assert!(error("", "@if(A) const a = 1;\n@if(!A) const b: u32 = 1.5;").starts_with("n.wesl:2:"));
    assert_eq!(
        error("", "const a = 1;\n@else const b = 1;"),
        "n.wesl:2:1: @else must follow code that has @if or @elif"
    );
    assert!(error("", "@if(A == 1) const a = 1;").starts_with("n.wesl:1:5: a condition is made of"));
    assert!(error("\nconst A = 1;", "@if(A) const a = 1;").starts_with("features.wesl:2:7: a feature flag is set"));
}

#[test]
fn only_the_files_that_are_imported_are_read_and_a_change_to_one_reloads_the_node() {
    let folder = TempDir::new();
    folder.write("packages/kit/unused.wesl", "{");
    folder.write("packages/kit/size.wesl", "@if(BIG) const SIZE = 9.0; @else const SIZE = 1.0;");
    folder.write("nodes/n.wesl", returning("import kit::size::SIZE;", "SIZE"));
    let mut library = built_in_library().reload(&folder.path(""));
    assert!(!library.dependencies().contains(&folder.path("packages/kit/unused.wesl")));
    for (file, text) in [("features.wesl", "const BIG = true;"), ("packages/kit/size.wesl", "const SIZE = 2.0;")] {
        assert!(library.dependencies().contains(&folder.path(file)));
        folder.write(file, text);
        let revision = library.entry("n").unwrap().revision;
        library = library.reload(&folder.path(""));
        assert_ne!(library.entry("n").unwrap().revision, revision);
    }
}

proptest! {
    #![proptest_config(fixed_seed_config(400))]

    #[test]
    fn any_mix_of_imports_and_conditions_links_or_gives_an_error_with_a_span(
        edits in prop::collection::vec((any::<bool>(), any::<prop::sample::Index>(), 0..3_usize, prop::sample::select(vec![
            "", "import", "public", "private", "package", "super", "lib", "nodes", "n", "maths", "twice", "::", "{", "}", ",", ";",
            "as", "@if(A)", "@elif(!A)", "@else", "@", "(", ")", "// 砂\n", "/// a\n", "override", "const_assert", "#include \"maths.wesl\"\n",
        ])), 1..4),
    ) {
        let mut texts = [
            "import package :: lib :: { maths :: twice , maths } ; fn n ( ) -> f32 { @if(A) return 1.0 ; @else return twice ( maths :: TWO ) ; }",
            "public import super :: maths :: twice as t ; const TWO = 2.0 ; @if(!A) fn twice ( x : f32 ) -> f32 { return TWO * x ; }",
        ].map(|text| text.split(' ').collect::<Vec<_>>());
        for (is_library, at, length, word) in edits {
            let words = &mut texts[usize::from(is_library)];
            let at = at.index(words.len() - 2);
            words.splice(at..at + length, [word]);
        }
        let mut library = Library::clone(&built_in_library());
        let paths = ["nodes/n.wesl", "lib/maths.wesl"].map(PathBuf::from);
        library.set_unsaved(Path::new("no such folder"), paths.clone().into_iter().zip(texts.map(|words| words.join(" "))).collect());
        for (path, is_node) in paths.iter().zip([true, false]) {
            let (problems, _) = library.check_file(path, is_node);
            prop_assert!(problems.iter().all(|problem| problem.excerpt().is_some()), "{problems:?}");
        }
    }
}
