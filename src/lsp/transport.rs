//! Reads an editor's messages. `lsp-server`'s own reader ends at the first malformed one, and this one goes on.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value as Json, json};

const MAX_MESSAGE_BYTES: u64 = 256 << 20;

/// `None` at the end of the input. The error is the whole reply to a malformed message, with its header.
pub fn read_message(input: &mut impl BufRead) -> Option<Result<Message, String>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        // The rest of a malformed message may come before the header, on the same line.
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok().filter(|&length| length <= MAX_MESSAGE_BYTES);
        } else if line.trim().is_empty() {
            match length {
                Some(length) => break length,
                None => {
                    return Some(Err(reply(
                        &Json::Null,
                        ErrorCode::ParseError,
                        "the header has no valid Content-Length",
                    )));
                }
            }
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(match serde_json::from_slice::<Json>(&body) {
        Ok(json) => {
            let id = json["id"].clone();
            serde_json::from_value(json)
                .map_err(|_| reply(&id, ErrorCode::InvalidRequest, "this is no request, response or notification"))
        }
        Err(error) => Err(reply(&Json::Null, ErrorCode::ParseError, &format!("this is not valid JSON: {error}"))),
    })
}

/// `lsp-server` has no response with the id `null`.
fn reply(id: &Json, code: ErrorCode, message: &str) -> String {
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } }).to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}
