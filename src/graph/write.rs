//! Writes a graph file with one value a line, so that a diff shows just what changed.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value as Json, json};

use super::{CommentFrame, Embedded, Graph, Input, Interface, Node, PortRef, Reroute, VERSION, Wire};

impl Graph {
    /// Serializes the graph. A variant is written as a diff from its base, and any other graph as a diff from an empty
    /// one.
    pub fn to_json(&self) -> String {
        let mut base = self.base().cloned().unwrap_or_default();
        let removed: Vec<String> = base.nodes.keys().filter(|id| !self.nodes.contains_key(*id)).cloned().collect();
        for id in &removed {
            base.remove(id);
        }

        let mut head = vec![entry("version", &VERSION.into())];
        head.extend(self.variant.as_ref().map(|variant| entry("extends", &variant.extends.as_str().into())));
        head.extend(self.name.as_deref().map(|name| entry("name", &name.into())));
        let duration = self.duration.filter(|_| self.duration != base.duration);
        head.extend(duration.map(|seconds| format!("\"duration\": {seconds}")));
        head.extend(self.size.filter(|_| self.size != base.size).map(|size| entry("size", &json!(size))));
        head.extend(self.interface.as_ref().filter(|_| self.interface != base.interface).map(interface_block));

        let orphans =
            self.variant.iter().flat_map(|variant| &variant.orphans).filter(|(id, _)| !self.nodes.contains_key(*id));
        let nodes = removed.iter().map(|id| entry(id, &Json::Null)).chain(orphans.map(|(id, json)| entry(id, json)));
        let mut body = vec![block("nodes", nodes.chain(self.nodes.keys().filter_map(|id| self.node_block(id, &base))))];
        body.extend((self.output != base.output).then(|| entry("output", &json!(self.output))));
        body.extend(self.layout_block(&base));
        if self.comment_frames != base.comment_frames {
            body.push(list("comment_frames", self.comment_frames.iter().map(frame_line)));
        }
        if self.reroutes != base.reroutes {
            body.push(list("reroutes", self.reroutes.iter().map(reroute_line)));
        }
        if self.embedded != base.embedded {
            let Embedded { shaders, files } = &*self.embedded;
            let shaders = shaders.iter().filter(|(path, text)| base.embedded.shaders.get(*path) != Some(text));
            let shaders = shaders.map(|(path, text)| entry(path, &json!(text)));
            let files = files.iter().filter(|(path, blob)| base.embedded.files.get(*path) != Some(blob));
            let files = files.map(|(path, blob)| entry(path, &BASE64_STANDARD.encode(&blob.bytes).into()));
            body.push(block("embedded", [block("shaders", shaders), block("files", files)]));
        }

        let is_written =
            |key: &String| head.iter().chain(&body).any(|line| line.starts_with(&format!("{}:", json!(key))));
        let unknown_keys = self.unknown_keys.iter().filter(|(key, _)| !is_written(key));
        let unknown_keys = unknown_keys.map(|(key, value)| entry(key, value)).collect();
        // The reader takes an unescaped U+FFFD to mean that the file is not valid UTF-8.
        (braces([head, unknown_keys, body].concat()) + "\n").replace(char::REPLACEMENT_CHARACTER, "\\uFFFD")
    }

    /// The positions that differ from the base's, or `None` if there are none.
    fn layout_block(&self, base: &Graph) -> Option<String> {
        let moved = self.layout.iter().filter(|(id, at)| base.layout.get(*id) != Some(at));
        let cleared = base.layout.keys().filter(|id| !self.layout.contains_key(*id)).map(|id| entry(id, &Json::Null));
        let lines: Vec<String> =
            moved.map(|(id, [x, y])| format!("{}: [{x}, {y}]", json!(id))).chain(cleared).collect();
        let is_changed = !lines.is_empty();
        is_changed.then(|| if self.layout.is_empty() { entry("layout", &Json::Null) } else { block("layout", lines) })
    }

    /// A node's differences from the base, or `None` if there are none.
    fn node_block(&self, id: &str, base: &Graph) -> Option<String> {
        let node = &self.nodes[id];
        let empty = Node::default();
        let inherited = base.nodes.get(id).filter(|inherited| inherited.type_name == node.type_name);
        let before = inherited.unwrap_or(&empty);
        let redundant = self.variant.iter().flat_map(|variant| &variant.redundant_overrides);
        let redundant: Vec<&String> = redundant.filter(|(node_id, _)| node_id == id).map(|(_, name)| name).collect();
        let names: indexmap::IndexSet<&String> =
            node.inputs.keys().chain(before.inputs.keys()).chain(redundant.iter().copied()).collect();
        let differs = |name: &&String| node.inputs.get(*name) != before.inputs.get(*name) || redundant.contains(name);
        let line = |name: &String| input_entry(name, &node.inputs.get(name).map_or(Json::Null, input_json));
        let inputs: Vec<String> = names.into_iter().filter(differs).map(line).collect();

        let mut lines = Vec::from_iter(inherited.is_none().then(|| entry("type", &json!(node.type_name))));
        lines.extend((node.bypass != before.bypass).then(|| entry("bypass", &node.bypass.into())));
        let unknown_keys = node.unknown_keys.iter().filter(|(key, value)| before.unknown_keys.get(*key) != Some(value));
        lines.extend(unknown_keys.map(|(key, value)| entry(key, value)));
        // Write `"inputs"` even if it is empty, so that setting the first value adds only one line to the file.
        (!lines.is_empty() || !inputs.is_empty()).then(|| block(id, lines.into_iter().chain([block("inputs", inputs)])))
    }
}

fn interface_block(Interface { doc, category, inputs, outputs }: &Interface) -> String {
    let mut lines = vec![entry("doc", &doc.as_str().into())];
    lines.extend(category.as_deref().map(|category| entry("category", &category.into())));
    let inputs = inputs.iter().map(|(name, ports)| entry(name, &ports.iter().map(PortRef::to_json).collect()));
    lines.push(block("inputs", inputs));
    lines.push(block("outputs", outputs.iter().map(|(name, port)| entry(name, &port.to_json()))));
    block("group", lines)
}

fn frame_line(CommentFrame { title, area, nodes, folded }: &CommentFrame) -> String {
    let mut entries = vec![entry("title", &json!(title))];
    entries.extend(area.map(|[left, top, width, height]| format!("\"area\": [{left}, {top}, {width}, {height}]")));
    entries.extend(folded.then(|| entry("folded", &true.into())));
    entries.extend((!nodes.is_empty()).then(|| entry("nodes", &json!(nodes))));
    format!("{{ {} }}", entries.join(", "))
}

fn reroute_line(Reroute { node, input, from, points }: &Reroute) -> String {
    let points: Vec<String> = points.iter().map(|[x, y]| format!("[{x}, {y}]")).collect();
    let mut entries = vec![entry("node", &json!(node)), entry("input", &json!(input))];
    entries.extend(from.as_ref().map(|from| entry("from", &json!(from))));
    format!("{{ {}, \"points\": [{}] }}", entries.join(", "), points.join(", "))
}

/// A list of objects, such as a brush's strokes, has a line for each.
fn input_entry(name: &str, value: &Json) -> String {
    match value.as_array().filter(|items| items.first().is_some_and(Json::is_object)) {
        Some(items) => list(name, items.iter().map(one_line)),
        None => entry(name, value),
    }
}

fn input_json(input: &Input) -> Json {
    let of_wire = |wire: &Wire| {
        let from = ("from".to_owned(), wire.to_string().into());
        Json::Object(std::iter::once(from).chain(wire.unknown_keys.clone()).collect())
    };
    match input {
        Input::Value(value) => value.clone(),
        Input::Wire(wire) => of_wire(wire),
        Input::Wires(wires) => wires.iter().map(of_wire).collect(),
    }
}

fn list(key: &str, items: impl IntoIterator<Item = String>) -> String {
    format!("{}: [{}\n]", json!(key), indented(items))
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
            format!("{{ {} }}", entries.iter().map(|(key, value)| entry(key, value)).collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}
