//! `dunelab lsp`: a language server for node files and graphs, over the same code as the source panel.

mod diagnostics;
mod graph_completion;
mod hints;
mod json_strings;
mod positions;
mod server;
mod shader_edits;
mod shader_help;
#[cfg(test)]
pub mod tests;
mod transport;
mod uris;
mod workspace;

use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use self::server::Server;
use self::transport::read_message;
use crate::diagnostic::Diagnostic;
use crate::session::{Project, default_link_folder};

/// Runs until the editor says `exit`, or closes stdin. `shaders` is the folder that the user named, if any.
pub fn serve(project: Option<Project>, shaders: Option<&Path>) -> Result<(), Diagnostic> {
    let failure = |error: io::Error| Diagnostic::error(format!("cannot talk to the editor: {error}"));
    let (sender, messages) = mpsc::channel();
    let read = move || {
        let mut input = io::stdin().lock();
        while read_message(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
    };
    thread::Builder::new().name("editor input".to_owned()).spawn(read).map_err(failure)?;

    let mut server = Server::new(project, shaders, default_link_folder());
    let mut output = io::stdout().lock();
    // Files are checked only when no message waits, so fast typing leaves no queue of old texts.
    loop {
        match messages.recv_timeout(server.time_to_next_work()) {
            Ok(Ok(message)) => server.receive(message),
            Ok(Err(reply)) => write!(output, "{reply}").and_then(|()| output.flush()).map_err(failure)?,
            Err(RecvTimeoutError::Timeout) => server.work(),
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        server.take_messages().iter().try_for_each(|message| message.write(&mut output)).map_err(failure)?;
        if let Some(outcome) = server.exit() {
            return outcome;
        }
    }
}
