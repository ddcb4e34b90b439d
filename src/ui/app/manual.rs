//! The manual, which is built into the program and written out as web pages.

use std::path::Path;

use include_dir::{Dir, include_dir};
use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};

use crate::diagnostic::Diagnostic;
use crate::export;

macro_rules! pages {
    ($($name:literal),*) => { [$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/", $name, ".md")))),*] };
}

/// Each page's name and text, in the order of the list beside them.
const PAGES: [(&str, &str); 23] = pages![
    "tutorial",
    "lab",
    "looks",
    "animation",
    "variants",
    "terrain",
    "models",
    "walking",
    "nodes",
    "writing-nodes",
    "editing-shaders",
    "editors",
    "imports",
    "post-nodes",
    "simulations",
    "graph-format",
    "upgrades",
    "command-line",
    "exporting",
    "performance",
    "limits",
    "architecture",
    "credits"
];
/// The other pages do without their pictures, which are large.
static PICTURES: Dir = include_dir!("$CARGO_MANIFEST_DIR/docs/images/tutorial");
const PICTURE_FOLDER: &str = "images/tutorial";

/// Writes `NAME.html` into `folder` for each page.
pub fn write(folder: &Path) -> Result<(), Diagnostic> {
    let link = |(name, text): &(&str, &str)| format!("<a href=\"{name}.html\">{}</a>", title(text));
    let contents: String = PAGES.iter().map(link).collect();
    for (name, text) in PAGES {
        let (title, style, body) = (title(text), include_str!("../../../assets/manual.css"), to_html(text));
        let page = format!(
            "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><title>{title} - dunelab</title>\
             <style>{style}</style><nav>{contents}</nav><main>{body}</main></html>"
        );
        export::write(&folder.join(format!("{name}.html")), page)?;
    }
    PICTURES.files().try_for_each(|file| export::write(&folder.join(PICTURE_FOLDER).join(file.path()), file.contents()))
}

fn title(text: &str) -> &str {
    text.lines().next().unwrap_or_default().trim_start_matches("# ")
}

fn to_html(text: &str) -> String {
    let mut events: Vec<Event> = Parser::new_ext(text, Options::ENABLE_TABLES).collect();
    let mut is_left_out = false;
    events.retain(|event| {
        is_left_out |=
            matches!(event, Event::Start(Tag::Image { dest_url, .. }) if !dest_url.starts_with(PICTURE_FOLDER));
        let is_kept = !is_left_out;
        is_left_out &= *event != Event::End(TagEnd::Image);
        is_kept
    });
    for index in 0..events.len() {
        let (event, rest) = events[index..].split_at_mut(1);
        match &mut event[0] {
            Event::Start(Tag::Heading { id, .. }) => *id = Some(anchor(rest)),
            Event::Start(Tag::Link { dest_url, .. }) if !dest_url.contains('/') => {
                *dest_url = dest_url.replace(".md", ".html").into();
            }
            _ => {}
        }
    }
    let mut page = String::new();
    html::push_html(&mut page, events.into_iter());
    page
}

/// What links call the heading that these events begin with.
fn anchor(events: &[Event]) -> CowStr<'static> {
    let words = events.iter().map_while(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.to_lowercase()),
        _ => None,
    });
    words.collect::<String>().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "").into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TempDir;

    #[test]
    fn every_page_is_written_and_its_links_lead_to_a_heading() {
        let folder = TempDir::new();
        write(&folder.path("")).unwrap();
        let read = |name: &str| std::fs::read_to_string(folder.path(name)).unwrap();
        for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap() {
            let Some(name) = file.unwrap().file_name().to_str().unwrap().strip_suffix(".md").map(str::to_owned) else {
                continue;
            };
            for link in read(&format!("{name}.html")).split("href=\"").skip(1).filter_map(|rest| rest.split('"').next())
            {
                if let Some((page, heading)) = link.split_once('#').filter(|_| !link.contains('/')) {
                    let page = if page.is_empty() { format!("{name}.html") } else { page.to_owned() };
                    assert!(read(&page).contains(&format!("id=\"{heading}\"")), "{name}: {link}");
                }
            }
        }
    }
}
