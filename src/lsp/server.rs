//! Takes the editor's messages, and queues the answers.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use super::diagnostics::Diagnostics;
use super::positions::{Lines, Range};
use super::shader_help::{self, Cursor};
use super::uris::path_of;
use super::workspace::{Role, Workspace};
use super::{graph_completion, hints, shader_edits};
use crate::diagnostic::{Diagnostic, catch_panic};
use crate::session::{FileValues, LabLink, Project};

/// What follows `textDocument/` in the requests about one place, and in those about a file or a range of it.
const CURSOR_REQUESTS: [&str; 4] = ["completion", "hover", "signatureHelp", "definition"];
const FILE_REQUESTS: [&str; 5] = ["documentSymbol", "documentColor", "colorPresentation", "codeAction", "inlayHint"];

pub struct Server {
    phase: Phase,
    workspace: Workspace,
    diagnostics: Diagnostics,
    /// The link to the labs that are running. `None` once it has failed.
    link: Option<LabLink>,
    /// The labs' values of local variables in the open files, by canonical path.
    values: BTreeMap<PathBuf, FileValues>,
    /// Where built-in files are written for the editor to open.
    copies: PathBuf,
    /// The number of requests to refresh the inlay hints so far, if the editor takes those.
    refresh_count: Option<i32>,
    next_poll: Instant,
    outgoing: Vec<Message>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Running,
    ShutDown,
    Exited { was_shut_down: bool },
}

#[derive(Deserialize)]
struct TextChange {
    /// `None` for the whole text.
    range: Option<Range>,
    text: String,
}

type Failure = (ErrorCode, String);

impl Server {
    pub fn new(project: Option<Project>, shaders: Option<&Path>, link_folder: PathBuf) -> Self {
        Self {
            phase: Phase::Starting,
            workspace: Workspace::new(project, shaders),
            diagnostics: Diagnostics::default(),
            copies: link_folder.join("built-in"),
            link: Some(LabLink::new(link_folder)),
            values: BTreeMap::new(),
            refresh_count: None,
            next_poll: Instant::now(),
            outgoing: Vec::new(),
        }
    }

    pub fn receive(&mut self, message: Message) {
        let of_bug = |bug: Diagnostic| Err((ErrorCode::InternalError, bug.message));
        match message {
            Message::Request(Request { id, method, params }) => {
                let response = match catch_panic(&method, || self.answer(&method, &params)).unwrap_or_else(of_bug) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, message)) => Response::new_err(id, code as i32, message),
                };
                self.outgoing.push(response.into());
            }
            Message::Notification(Notification { method, params }) => {
                if let Err((_, cause)) = self.handle_notification(&method, &params) {
                    self.notify("window/logMessage", json!({ "type": 1, "message": format!("{method}: {cause}") }));
                }
            }
            Message::Response(_) => {}
        }
    }

    pub fn time_to_next_work(&self) -> Duration {
        if self.diagnostics.has_work() {
            Duration::ZERO
        } else {
            self.next_poll.saturating_duration_since(Instant::now())
        }
    }

    /// Checks one file, or else looks for changes on disk and in the labs.
    pub fn work(&mut self) {
        let lists = if self.diagnostics.has_work() {
            self.diagnostics.check_next(&mut self.workspace)
        } else {
            self.next_poll = Instant::now() + LabLink::INTERVAL;
            self.poll_labs();
            self.diagnostics.poll(&mut self.workspace)
        };
        for list in lists {
            self.notify("textDocument/publishDiagnostics", list);
        }
    }

    pub fn take_messages(&mut self) -> Vec<Message> {
        std::mem::take(&mut self.outgoing)
    }

    /// How the process should end, once it should.
    pub fn exit(&self) -> Option<Result<(), Diagnostic>> {
        let Phase::Exited { was_shut_down } = self.phase else { return None };
        Some(if was_shut_down { Ok(()) } else { Err(Diagnostic::error("the editor sent exit before shutdown")) })
    }

    fn answer(&mut self, method: &str, params: &Json) -> Result<Json, Failure> {
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Running;
                let takes_refresh = params["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true;
                self.refresh_count = takes_refresh.then_some(0);
                Ok(
                    json!({ "capabilities": capabilities(), "serverInfo": { "name": "dunelab", "version": env!("CARGO_PKG_VERSION") } }),
                )
            }
            (Phase::Starting, _) => Err((ErrorCode::ServerNotInitialized, "initialize must come first".to_owned())),
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Json::Null)
            }
            (Phase::Running, _) => {
                match method
                    .strip_prefix("textDocument/")
                    .filter(|name| CURSOR_REQUESTS.contains(name) || FILE_REQUESTS.contains(name))
                {
                    Some(name) => self.answer_about_file(name, params).map(Option::unwrap_or_default),
                    None => Err((ErrorCode::MethodNotFound, format!("dunelab has no {method}"))),
                }
            }
            _ => Err((ErrorCode::InvalidRequest, "the server has been shut down".to_owned())),
        }
    }

    fn answer_about_file(&mut self, request: &str, params: &Json) -> Result<Option<Json>, Failure> {
        let path = path_of(&field::<String>(&params["textDocument"], "uri")?);
        // A graph is read when it is checked, which may not have happened yet.
        while matches!(self.workspace.files.get(&path).map(|file| &file.role), Some(Role::Graph(None)))
            && self.diagnostics.has_work()
        {
            self.work();
        }
        let Some((index, _, file)) = self.workspace.files.get_full(&path) else { return Ok(None) };
        let offset = || field(params, "position").map(|position| file.lines().offset(position));
        let offset = if CURSOR_REQUESTS.contains(&request) { offset()? } else { 0 };
        match (&file.role, request) {
            (Role::Graph(Some(document)), "completion") => {
                return Ok(Some(graph_completion::completion(file, document, offset)));
            }
            (Role::Graph(_), "documentColor" | "colorPresentation") | (Role::Shader { .. }, _) => {}
            _ => return Ok(None),
        }
        let answer = match request {
            "documentSymbol" => shader_help::outline(file),
            "documentColor" => shader_edits::colors(file),
            "colorPresentation" => {
                shader_edits::color_presentations(file, field(params, "range")?, field(params, "color")?)
            }
            "codeAction" => shader_edits::code_actions(file, field(params, "range")?),
            "inlayHint" => {
                let values = path.canonicalize().ok().and_then(|path| self.values.get(&path));
                let hints = hints::inlay_hints(file, values.unwrap_or(&FileValues::default()), field(params, "range")?);
                // Editors ask only about what is visible, and a lab gives the values of only a few files.
                if values.is_none() {
                    self.workspace.files.move_index(index, 0);
                }
                hints
            }
            _ => return self.answer_at(&path, offset, request),
        };
        Ok(Some(answer))
    }

    fn answer_at(&mut self, path: &Path, offset: usize, request: &str) -> Result<Option<Json>, Failure> {
        let Some((file, library, inside)) = self.workspace.shader(path) else { return Ok(None) };
        let cursor = Cursor { file, scope: library.scope(file.text(), inside), offset };
        match request {
            "completion" => Ok(Some(cursor.completion())),
            "hover" => Ok(cursor.hover()),
            "signatureHelp" => Ok(cursor.signature_help()),
            _ => cursor.definition(&self.copies).map_err(|error| (ErrorCode::RequestFailed, error.message)),
        }
    }

    fn handle_notification(&mut self, method: &str, params: &Json) -> Result<(), Failure> {
        let document = &params["textDocument"];
        let (uri, version) = (field::<String>(document, "uri"), document["version"].as_i64().unwrap_or_default());
        match method {
            "exit" => self.phase = Phase::Exited { was_shut_down: self.phase == Phase::ShutDown },
            _ if self.phase != Phase::Running => {}
            "textDocument/didOpen" => self.set_text(&uri?, version, field(document, "text")?),
            "textDocument/didChange" => {
                let uri = uri?;
                let mut text =
                    self.workspace.files.get(&path_of(&uri)).map(|file| file.text().to_owned()).unwrap_or_default();
                for change in field::<Vec<TextChange>>(params, "contentChanges")? {
                    let bytes = change.range.map_or(0..text.len(), |range| Lines::of(&text).bytes(range));
                    text.replace_range(bytes, &change.text);
                }
                self.set_text(&uri, version, text);
            }
            "textDocument/didClose" => {
                let path = path_of(&uri?);
                self.workspace.files.shift_remove(&path);
                self.diagnostics.invalidate(&path);
            }
            "textDocument/didSave" => self.workspace.reload_libraries(),
            _ => {}
        }
        Ok(())
    }

    fn set_text(&mut self, uri: &str, version: i64, text: String) {
        self.workspace.set_text(uri, version, text);
        self.diagnostics.invalidate(&path_of(uri));
    }

    fn poll_labs(&mut self) {
        let shaders = self.workspace.files.values().filter(|file| matches!(file.role, Role::Shader { .. }));
        let paths = shaders.filter_map(|file| file.path.canonicalize().ok());
        let wanted: Vec<PathBuf> = paths.filter(|path| path.to_str().is_some()).collect();
        let values = match self.link.as_mut().map(|link| link.exchange(&wanted)) {
            Some(Ok(values)) => values,
            Some(Err(error)) => {
                self.link = None;
                let folder = self.copies.parent().unwrap_or(&self.copies).display();
                let message = format!("dunelab cannot get the lab's values through {folder}: {error}");
                return self.notify("window/showMessage", json!({ "type": 2, "message": message }));
            }
            None => return,
        };
        if std::mem::replace(&mut self.values, values) != self.values
            && let Some(count) = &mut self.refresh_count
        {
            *count += 1;
            self.outgoing
                .push(Request::new((*count).into(), "workspace/inlayHint/refresh".to_owned(), Json::Null).into());
        }
    }

    fn notify(&mut self, method: &str, params: Json) {
        self.outgoing.push(Notification::new(method.to_owned(), params).into());
    }
}

fn capabilities() -> Json {
    json!({
        "positionEncoding": "utf-16",
        // With whole texts, a lost message cannot leave the two sides with different ones.
        "textDocumentSync": { "openClose": true, "change": 1, "save": true },
        "completionProvider": { "triggerCharacters": [".", ":", "\""] },
        "hoverProvider": true,
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
        "definitionProvider": true,
        "documentSymbolProvider": true,
        "colorProvider": true,
        "codeActionProvider": true,
        "inlayHintProvider": true,
    })
}

fn field<T: DeserializeOwned>(params: &Json, name: &str) -> Result<T, Failure> {
    T::deserialize(&params[name]).map_err(|error| (ErrorCode::InvalidParams, format!("{name}: {error}")))
}
