//! The server, driven by messages as an editor would.

use std::io::Cursor;
use std::path::Path;

use lsp_server::{Message, Notification, Request};
use proptest::prelude::*;
use serde_json::{Value as Json, json};

use super::Server;
use super::positions::Lines;
use super::transport::read_message;
use super::uris::{path_of, uri_of};
use crate::testing::{TempDir, fixed_seed_config, poll_until};

const NODE: &str = "shaders/nodes/n.wgsl";
const GRAPH: &str = "g.json";

/// A client of a server in the same thread.
pub struct Editor {
    server: Server,
    folder: std::path::PathBuf,
    /// The file that was last typed in, its text, and the cursor.
    current: (String, String, usize),
    received: Vec<Message>,
}

impl Editor {
    pub fn in_folder(folder: &Path) -> Self {
        let server = Server::new(None, None, folder.join("editors"));
        let mut editor = Self { server, folder: folder.to_owned(), current: Default::default(), received: Vec::new() };
        editor.request(
            "initialize",
            json!({ "capabilities": { "workspace": { "inlayHint": { "refreshSupport": true } } } }),
        );
        editor
    }

    fn uri(&self, name: &str) -> String {
        uri_of(&self.folder.join(name))
    }

    fn notify(&mut self, method: &str, params: Json) {
        self.server.receive(Notification::new(method.to_owned(), params).into());
        self.work();
    }

    /// Lets the server do all that it has to.
    pub fn work(&mut self) {
        self.server.work();
        while self.server.time_to_next_work().is_zero() {
            self.server.work();
        }
        self.received.extend(self.server.take_messages());
    }

    /// The result, or else the code of the error.
    fn request(&mut self, method: &str, params: Json) -> Json {
        self.server.receive(Request::new(1.into(), method.to_owned(), params).into());
        self.received.extend(self.server.take_messages());
        let Some(Message::Response(response)) = self.received.pop() else { panic!("no response") };
        response.response_result.unwrap_or_else(|error| error.code.into())
    }

    /// Gives a file a text that is not saved. `‸` marks the cursor.
    pub fn type_in(&mut self, name: &str, marked: &str) -> &mut Self {
        self.current = (name.to_owned(), marked.replace('‸', ""), marked.find('‸').unwrap_or(0));
        let document = json!({ "uri": self.uri(name), "version": 1, "text": self.current.1 });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self
    }

    /// A request about the cursor, or about all from there on.
    pub fn ask(&mut self, what: &str) -> Json {
        let (name, text, cursor) = &self.current;
        let range = Lines::of(text).range(*cursor..text.len());
        let color = json!({ "red": 0.0, "green": 0.0, "blue": 1.0, "alpha": 1.0 });
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": range.start, "range": range, "color": color });
        self.request(&format!("textDocument/{what}"), params)
    }

    fn labels(&mut self) -> Vec<String> {
        let answer = self.ask("completion");
        let items = answer.get("items").unwrap_or(&answer).as_array().unwrap();
        items.iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
    }

    /// The current text after `edits`.
    fn edited(&self, edits: &[Json]) -> String {
        let lines = Lines::of(&self.current.1);
        let patch = |edit: &Json| {
            crate::wgsl::Patch::replace(
                lines.bytes(serde_json::from_value(edit["range"].clone()).unwrap()),
                edit["newText"].as_str().unwrap(),
            )
        };
        crate::wgsl::Patch::apply_all(&self.current.1, edits.iter().map(patch).collect())
    }

    /// What was last published for a file, each as `LINE:COLUMN: MESSAGE`, counted from 0.
    fn problems(&self, name: &str) -> Vec<String> {
        let published = self.received.iter().rev().find_map(|message| match message {
            Message::Notification(it) if it.params["uri"] == self.uri(name) => it.params["diagnostics"].as_array(),
            _ => None,
        });
        let describe = |it: &Json| {
            format!(
                "{}:{}: {}",
                it["range"]["start"]["line"],
                it["range"]["start"]["character"],
                it["message"].as_str().unwrap()
            )
        };
        published.into_iter().flatten().map(describe).collect()
    }

    pub fn was_told_to_refresh_hints(&self) -> bool {
        self.received
            .iter()
            .any(|message| matches!(message, Message::Request(it) if it.method == "workspace/inlayHint/refresh"))
    }
}

fn editor() -> (TempDir, Editor) {
    let folder = TempDir::new();
    folder.write(
        "shaders/packages/kit/color/tone.wesl",
        "/// Darkens.\nfn dim(c: vec3f, by: array<f32, 2>) -> vec3f { return c * by[0]; }",
    );
    let editor = Editor::in_folder(&folder.path(""));
    (folder, editor)
}

#[track_caller]
fn assert_starts(problems: Vec<String>, expected: &[&str]) {
    assert!(
        problems.len() == expected.len() && problems.iter().zip(expected).all(|(a, b)| a.starts_with(b)),
        "{problems:?}"
    );
}

#[test]
fn an_unsaved_text_gets_its_errors_in_utf16_columns_and_loses_them_when_it_is_mended() {
    let (_folder, mut editor) = editor();
    editor.type_in(NODE, "// 🏜\r\nfn n() -> f32 { /* 🏜🏜 */ return oops; }");
    assert_starts(editor.problems(NODE), &["1:34: no definition in scope for identifier: `oops`"]);
    let range = json!({ "start": { "line": 1, "character": 34 }, "end": { "line": 1, "character": 38 } });
    let document = json!({ "uri": editor.uri(NODE), "version": 2 });
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "1.0" }] }),
    );
    assert_starts(editor.problems(NODE), &[]);
}

#[test]
fn a_node_follows_its_library_through_unsaved_edits_closing_and_deletion() {
    let (folder, mut editor) = editor();
    const LIBRARY: &str = "shaders/lib/own.wesl";
    folder.write(LIBRARY, "const A = 1.0;");
    editor.type_in(NODE, "\nimport package::lib::own::A;\nfn n() -> f32 { return A; }");
    editor.type_in(LIBRARY, "\n\nconst A = B;");
    assert_starts(editor.problems(LIBRARY), &["2:10: no definition"]);
    assert_starts(editor.problems(NODE), &["1:0: own.wesl:3:11: no definition"]);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri(LIBRARY) } }));
    assert!(editor.problems(NODE).is_empty() && editor.problems(LIBRARY).is_empty());
    std::fs::remove_file(folder.path(LIBRARY)).unwrap();
    editor.work();
    assert_starts(editor.problems(NODE), &["1:7: there is no file lib/own.wesl"]);
}

#[test]
fn a_file_outside_any_project_has_the_prelude_and_the_built_in_files() {
    let (_folder, mut editor) = editor();
    editor.type_in(
        "loose/n.wgsl",
        "#include \"../lib/vectors.wgsl\"\nfn n(m: mat2x2f) -> Color { return Color(safe_pow(1.0, 2.0)); }",
    );
    assert_starts(editor.problems("loose/n.wgsl"), &["1:8: a wire cannot carry"]);
    editor.type_in("package.json", "{ \"version\": ");
    assert_starts(editor.problems("package.json"), &[]);
}

#[test]
fn names_are_completed_in_a_broken_file() {
    let (_folder, mut editor) = editor();
    let mut labels = |marked: &str| editor.type_in(NODE, marked).labels();
    assert_eq!(labels("fn n(size: f32) -> f32 { let a = ((; let b = siz‸")[0], "size");
    assert_eq!(labels("fn n() { surface.shad‸ }"), ["shadow"]);
    let structs = "struct A { b: B } struct B { c: f32 } fn make() -> A {}";
    for code in
        ["(a: A) { a.b.‸", "() { var a = make(); let b = a.b; b.‸ }", "(p: ptr<function, B>) { (*p).‸", "() { B().‸"]
    {
        assert_eq!(labels(&format!("{structs} fn n{code}")), ["c"], "{code}");
    }
    assert_eq!(labels("\u{FEFF}#include \"../lib/particles.wgsl\"\rfn n(last: Particle) { last.opa‸"), ["opacity"]);
    assert_eq!(labels("import ‸\nfn n() {}"), ["kit", "package", "super", "constants"]);
    assert_eq!(labels("import kit::‸\nfn n() {}"), ["color"]);
    assert_eq!(labels("import kit::{color::{a::{b}, tone::{x, ‸"), ["dim"]);
    assert_eq!(labels("import kit::color::tone as t; fn n() { t::‸\n return"), ["dim"]);
    assert_eq!(labels("import kit::color::tone::dim as darken; fn n() { dark‸"), ["darken"]);
    assert!(labels("// siz‸").is_empty() && labels("fn n(a:‸").is_empty());

    let item = editor.type_in(NODE, "fn n() {\r\n safe_p‸ }").ask("completion")["items"][0].clone();
    let edits = [item["additionalTextEdits"][0].clone(), item["textEdit"].clone()];
    assert_eq!(editor.edited(&edits), "#include \"../lib/vectors.wgsl\"\r\n\r\nfn n() {\r\n safe_pow }");
}

#[test]
fn hover_signatures_definitions_and_the_outline_work_in_a_broken_file() {
    let (folder, mut editor) = editor();
    let text = |body: &str| format!("import kit::color::tone::dim;\nstruct S {{ a: f32 }}\nfn n(x: f32) {{ {body}");
    let hover = editor.type_in(NODE, &text("d‸im(")).ask("hover");
    assert_eq!(hover["contents"]["value"], "```wgsl\nfn dim(c: vec3f, by: array<f32, 2>) -> vec3f\n```\nDarkens.");
    let definition = editor.ask("definition");
    assert_eq!(definition["uri"], uri_of(&folder.path("shaders/packages/kit/color/tone.wesl")));
    assert_eq!(definition["range"]["start"], json!({ "line": 1, "character": 3 }));

    let help = editor.type_in(NODE, &text("dim(mix(a, b, 0.5), (1.0 + ‸")).ask("signatureHelp");
    assert_eq!(help["signatures"][0]["parameters"], json!([{ "label": "c: vec3f" }, { "label": "by: array<f32, 2>" }]));
    assert_eq!(help["activeParameter"], 1);
    let outline = editor.ask("documentSymbol");
    assert_eq!(
        [&outline[0]["children"][0]["name"], &outline[1]["name"], &outline[1]["children"][0]["name"]],
        ["a", "n", "x"]
    );

    let definition = editor.type_in(NODE, &text("surface.sha‸dow")).ask("definition");
    let copy = path_of(definition["uri"].as_str().unwrap());
    let prelude = std::fs::read_to_string(&copy).unwrap();
    assert_eq!(
        &prelude[Lines::of(&prelude).bytes(serde_json::from_value(definition["range"].clone()).unwrap())],
        "shadow"
    );
    assert!(copy.metadata().unwrap().permissions().readonly());
}

#[test]
fn a_name_leads_to_the_branch_that_is_compiled() {
    let (folder, mut editor) = editor();
    let text = "@if(A) const K = 1.0;\n@else const K = 2.0;\nfn n() -> f32 { return ‸K; }";
    assert_eq!(editor.type_in(NODE, text).ask("definition")["range"]["start"]["line"], 1);
    folder.write("shaders/features.wesl", "const A = true;");
    assert_eq!(editor.ask("definition")["range"]["start"]["line"], 0);
}

#[test]
fn a_colour_has_a_swatch_and_a_literal_becomes_an_input() {
    let (_folder, mut editor) = editor();
    editor.type_in(NODE, "fn n() -> Color { /* 🏜 */ return ‸Color(2.0, 0.0, 0.0); }");
    assert_eq!(editor.ask("documentColor")[0]["color"], json!({ "red": 1.0, "green": 0.0, "blue": 0.0, "alpha": 1.0 }));
    let edit = editor.ask("colorPresentation")[0]["textEdit"].clone();
    assert_eq!(editor.edited(&[edit]), "fn n() -> Color { /* 🏜 */ return Color(0.0, 0.0, 2.0); }");
    let edits = editor.ask("codeAction")[0]["edit"]["changes"][editor.uri(NODE)].clone();
    let expected = "fn n(\n    tint: Color, // = [2.0, 0.0, 0.0]\n) -> Color { /* 🏜 */ return tint; }";
    assert_eq!(editor.edited(edits.as_array().unwrap()), expected);
}

#[test]
fn a_graph_gets_its_errors_and_completion_of_types_inputs_and_wires() {
    let (_folder, mut editor) = editor();
    let graph = |rest: &str| {
        format!(
            "{{ \"version\": 3, \"nodes\": {{ \"hills\": {{ \"type\": \"heightfield\" }}, \"s\": {{ \"type\": \"scene\" }},\n{rest}"
        )
    };
    editor.type_in(GRAPH, &graph(r#""a": { "type": "rim", "inputs": { "pwoer": 1 } } }, "output": "s" }"#));
    assert_starts(editor.problems(GRAPH), &["1:34: node \"a\": "]);
    editor.type_in(GRAPH, &graph(r#""a": { "type": "texture", "inputs": { "path": "gone.png" } } }, "output": "s" }"#));
    poll_until(|| {
        editor.work();
        editor.problems(GRAPH).concat().contains("gone.png")
    });

    editor.type_in(NODE, "fn n(mode: u32, // = b {a, b}\n size: f32) -> f32 { return size; }");
    editor.type_in(GRAPH, &graph("} }"));
    let mut labels = |rest: &str| editor.type_in(GRAPH, &graph(rest)).labels();
    assert!(labels("\"a\": { \"type\": \"gli‸\n").contains(&"glitter".to_owned()));
    assert_eq!(labels(r#""a": { "inputs": { "mode": "a" ‸ }, "type": "n" }"#), ["size"]);
    assert_eq!(labels(r#""a": { "type": "n", "inputs": { "mode": "‸""#), ["a", "b"]);
    assert_eq!(
        labels(r#""a": { "type": "n" }, "b": { "type": "n", "inputs": { "size": { "from": "‸" "#).last().unwrap(),
        "a"
    );
    assert_eq!(labels(r#""a": { "type": "n" } }, "output": ‸"#), ["s"]);
    let edit = editor.ask("completion")[0]["textEdit"].clone();
    assert!(editor.edited(&[edit]).ends_with(r#""output": "s""#));
}

#[test]
fn malformed_messages_get_errors_and_the_next_message_is_read() {
    let frame = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let good = frame(r#"{"jsonrpc":"2.0","id":7,"method":"shutdown"}"#);
    for bad in [
        frame("{oops"),
        frame("[1]"),
        "Content-Length: 99999999999999\r\n\r\n{}".to_owned(),
        "junk\r\n\r\n{\"a\"".to_owned(),
    ] {
        let mut input = Cursor::new(bad + &good);
        assert!(read_message(&mut input).unwrap().unwrap_err().contains("\"id\":null"));
        assert!(
            matches!(read_message(&mut input), Some(Ok(Message::Request(request))) if request.method == "shutdown")
        );
        assert!(read_message(&mut input).is_none());
    }
    let (_folder, mut editor) = editor();
    editor.type_in(NODE, "");
    assert_eq!(
        editor.request("textDocument/hover", json!({ "textDocument": { "uri": editor.uri(NODE) }, "position": -1 })),
        -32602
    );
    assert_eq!(editor.request("textDocument/rename", json!({})), -32601);
    assert_eq!(editor.request("textDocument/hover", json!({ "textDocument": { "uri": "untitled:1" } })), Json::Null);
}

#[test]
fn a_path_survives_being_a_uri() {
    let path = std::path::absolute("a b/砂 #1%/n.wgsl").unwrap();
    assert!(uri_of(&path).ends_with("/a%20b/%E7%A0%82%20%231%25/n.wgsl"));
    assert_eq!(path_of(&uri_of(&path)), path);
}

proptest! {
    #![proptest_config(fixed_seed_config(12))]

    #[test]
    fn random_edits_keep_both_texts_alike_and_every_request_is_answered(
        is_graph: bool,
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..9_usize, prop::sample::select(vec![
            "", "🏜", "é", "\r\n", "\n", "\"", "\\", "{", "}", "(", ",", ":", "::", ".", "//", "/*", "@if(", "import ", "#FF8800", "1.",
        ])), 15),
    ) {
        let (_folder, mut editor) = editor();
        let (name, text) = match is_graph {
            true => (GRAPH, r#"{ "version": 3, "nodes": { "a": { "type": "rim", "inputs": { "power": { "from": "a" } } } } }"#),
            false => (NODE, "import kit::color::{tone};\nfn n(a: f32) -> Color { return tone::dim(vec3f(1.0, 0.5, a), array(a, 2.0)); }"),
        };
        editor.type_in(name, text);
        for (at, length, typed) in edits {
            let (_, text, cursor) = &mut editor.current;
            let boundary = |at| Lines::of(text).offset(Lines::of(text).position(at));
            let start = boundary(at.index(text.len() + 1));
            let bytes = start..boundary(start + length);
            let change = json!({ "range": Lines::of(text).range(bytes.clone()), "text": typed });
            text.replace_range(bytes, typed);
            *cursor = start + typed.len();
            editor.notify("textDocument/didChange", json!({ "textDocument": { "uri": editor.uri(name) }, "contentChanges": [change] }));
            for what in ["completion", "hover", "signatureHelp", "definition", "documentSymbol", "documentColor", "colorPresentation", "codeAction", "inlayHint"] {
                prop_assert!(!editor.ask(what).is_number(), "{what}");
            }
            prop_assert!(!editor.problems(name).concat().contains("a bug in dunelab"));
        }
        let typed = editor.problems(name);
        let text = editor.current.1.clone();
        prop_assert_eq!(editor.type_in(name, &text).problems(name), typed);
    }
}
