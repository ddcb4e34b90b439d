//! The node reference, in Markdown.

use crate::library::{Library, NodeType, Port, PortDefault, json_number};

pub fn reference(library: &Library) -> String {
    let categories = library.by_category();
    let mut lines =
        vec!["# Nodes\n".to_owned(), "`dunelab nodes --markdown` writes this page from the node files.\n".to_owned()];
    for (category, node_types) in &categories {
        let links: Vec<String> = node_types.iter().map(|node_type| format!("[{0}](#{0})", node_type.name)).collect();
        lines.push(format!("- **{category}:** {}", links.join(", ")));
    }
    for (category, node_types) in categories {
        lines.push(format!("\n## {category} nodes"));
        lines.extend(node_types.into_iter().map(section));
    }
    lines.join("\n")
}

fn section(node_type: &NodeType) -> String {
    const TABLE_HEAD: &str = "\n\n| input | type | default | slider | meaning |\n|---|---|---|---|---|";
    let NodeType { name, doc, stage, inputs, outputs, .. } = node_type;
    let outputs: Vec<String> = outputs.iter().map(|port| format!("`{}` ({})", port.name, port.ty)).collect();
    let head = if inputs.is_empty() { "" } else { TABLE_HEAD };
    let rows: String = inputs.iter().map(row).collect();
    format!("\n### {name}\n\n{doc}\n\nA {} node. It gives {}.{head}{rows}", stage.name(), outputs.join(", "))
}

fn row(port: &Port) -> String {
    let default = match &port.default {
        PortDefault::Value(json) => format!("`{json}`"),
        PortDefault::Surface(field, _) => format!("`surface.{field}`"),
        PortDefault::Absent => "none".to_owned(),
        PortDefault::Required => "needs a wire".to_owned(),
    };
    let ty = if port.choices.is_empty() { port.type_name().to_owned() } else { port.choices.join(", ") };
    let range =
        port.range.map(|[low, high]| format!("{} to {}", json_number(low), json_number(high))).unwrap_or_default();
    format!("\n| `{}` | {ty} | {default} | {range} | {} |", port.name, port.help.replace('|', "\\|"))
}
