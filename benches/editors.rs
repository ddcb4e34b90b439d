//! What the language server adds to the lab's own checking, and what an unused package costs.

use std::io::BufReader;
use std::process::{Command, Stdio};

use dunelab::internals::{Document, Library};
use lsp_server::{Message, Notification, Request};
use serde_json::json;

use crate::measure::Target::{AtMost, Unset};
use crate::measure::{race, ratio, time};
use crate::project::{AS_PROGRAM, TempProject, built_in_node, swizzles};

pub fn run() {
    keystroke();
    unused_package();
}

/// Times a real server from a sent change to the diagnostics of that version.
fn keystroke() {
    // The server has a project of its own, since it would check again after each of the lab's saves.
    let [project, served] = [TempProject::journey(), TempProject::journey()];
    let glitter = built_in_node("glitter").expect("glitter.wgsl");
    let edited = |edit: u32| format!("{glitter}\nfn typed(v: vec3f) -> f32 {{ return {}; }}", swizzles(edit, "v"));
    let mut command = Command::new(std::env::current_exe().expect("its own path"));
    command.arg("lsp").env(AS_PROGRAM, "1").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = command.spawn().expect("a process");
    let (mut input, mut output) =
        (server.stdin.take().expect("a pipe"), BufReader::new(server.stdout.take().expect("a pipe")));
    let mut exchange = move |message: Message| {
        message.write(&mut input).expect("a running server");
        Message::read(&mut output).expect("a message").expect("an answer")
    };
    exchange(Request::new(1.into(), "initialize".to_owned(), json!({})).into());
    let uri = format!("file://{}", served.path("shaders/nodes/glitter.wgsl").display());
    exchange(
        Notification::new(
            "textDocument/didOpen".to_owned(),
            json!({ "textDocument": { "uri": uri, "text": glitter } }),
        )
        .into(),
    );

    let mut typed_count = 0;
    let mut in_server = move || {
        typed_count += 1;
        let change = json!({ "textDocument": { "uri": uri, "version": typed_count }, "contentChanges": [{ "text": edited(typed_count) }] });
        time(|| {
            let answer = exchange(Notification::new("textDocument/didChange".to_owned(), change).into());
            assert!(matches!(answer, Message::Notification(it) if it.params["version"] == typed_count));
        })
    };
    let library = Document::open(project.locate()).plan().library.clone();
    let saving = |check: fn(&Library, &TempProject)| {
        let (library, project) = (&library, &project);
        let mut saved_count = 0;
        move || {
            saved_count += 1;
            project.write_node("glitter", &edited(saved_count));
            time(|| check(library, project))
        }
    };
    let mut whole_folder = saving(|library, project| _ = library.reload(&project.path("shaders")));
    let mut one_node = saving(|library, _| _ = library.check_file("nodes/glitter.wgsl".as_ref(), true));
    let [typed, one, all] = race(101, [&mut in_server, &mut one_node, &mut whole_folder]);
    ratio("keystroke to errors, over linking and validating the node", [typed, one], "ms", AtMost(1.5));
    ratio("keystroke to errors, over the lab's reload of the save", [typed, all], "ms", Unset);
    drop(in_server);
    server.wait().expect("an end");
}

fn unused_package() {
    let [plain, with_package] = [TempProject::journey(), TempProject::journey()];
    for index in 0..400 {
        with_package
            .write(&format!("shaders/packages/big/part_{}/file_{index}.wesl", index / 20), &"fn f() {}\n".repeat(50));
    }
    let open = |project: &TempProject| time(|| Document::open(project.locate()));
    let times = race(101, [&mut || open(&with_package), &mut || open(&plain)]);
    ratio("opening a graph: with 400 files unused, over without", times, "ms", AtMost(1.05));
}
