//! Writes a graph file with one value a line, so that a diff shows just what changed.

use serde_json::{Value as Json, json};

use super::{CommentFrame, Extras, Graph, Input, Node, VERSION};

impl Graph {
    pub fn to_json(&self) -> String {
        let mut lines = vec![entry("version", &VERSION.into())];
        lines.extend(self.name.as_deref().map(|name| entry("name", &name.into())));
        let is_replaced = |key: &str| key == "comment_frames" && !self.comment_frames.is_empty();
        lines.extend(self.extras.iter().filter(|(key, _)| !is_replaced(key)).map(|(key, value)| entry(key, value)));
        lines.push(block("nodes", self.nodes.iter().map(|(id, node)| node_block(id, node))));
        lines.extend(self.output.as_deref().map(|id| entry("output", &id.into())));
        if !self.layout.is_empty() {
            let positions = self.layout.iter().map(|(id, [x, y])| format!("{}: [{x}, {y}]", json!(id)));
            lines.push(block("layout", positions));
        }
        if !self.comment_frames.is_empty() {
            lines.push(format!("\"comment_frames\": [{}\n]", indented(self.comment_frames.iter().map(frame_line))));
        }
        // Unescaped, this character would be taken for a sign of a legacy code page.
        (braces(lines) + "\n").replace(char::REPLACEMENT_CHARACTER, "\\uFFFD")
    }
}

fn node_block(id: &str, node: &Node) -> String {
    let mut lines = vec![entry("type", &node.kind.as_str().into())];
    lines.extend(node.bypass.then(|| entry("bypass", &true.into())));
    lines.extend(extra_entries(&node.extras));
    // Written even when empty: the first value then adds one line, like any other.
    lines.push(block("inputs", node.inputs.iter().map(|(name, input)| entry(name, &input_json(input)))));
    block(id, lines)
}

fn frame_line(CommentFrame { title, area: [left, top, width, height] }: &CommentFrame) -> String {
    format!("{{ \"title\": {}, \"area\": [{left}, {top}, {width}, {height}] }}", json!(title))
}

fn input_json(input: &Input) -> Json {
    match input {
        Input::Value(value) => value.clone(),
        Input::Wire(wire) => {
            let from = ("from".to_owned(), wire.to_string().into());
            Json::Object(std::iter::once(from).chain(wire.extras.clone()).collect())
        }
    }
}

fn extra_entries(extras: &Extras) -> impl Iterator<Item = String> {
    extras.iter().map(|(key, value)| entry(key, value))
}

fn block(key: &str, entries: impl IntoIterator<Item = String>) -> String {
    format!("{}: {}", json!(key), braces(entries))
}

fn braces(entries: impl IntoIterator<Item = String>) -> String {
    format!("{{{}\n}}", indented(entries))
}

fn indented(entries: impl IntoIterator<Item = String>) -> String {
    entries.into_iter().map(|entry| format!("\n{entry}").replace('\n', "\n  ")).collect::<Vec<_>>().join(",")
}

fn entry(key: &str, value: &Json) -> String {
    format!("{}: {}", json!(key), one_line(value))
}

fn one_line(value: &Json) -> String {
    match value {
        Json::Array(items) => format!("[{}]", items.iter().map(one_line).collect::<Vec<_>>().join(", ")),
        Json::Object(entries) if !entries.is_empty() => {
            format!("{{ {} }}", extra_entries(entries).collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}
