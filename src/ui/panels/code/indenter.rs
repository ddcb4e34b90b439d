//! Indents as Enter and `}` are typed, however many keys arrive in one frame.

use egui::{Event, Key, Ui};

use super::buffer::EditedText;
use super::edits::{new_line, outdent};

#[derive(Default)]
pub struct Indenter {
    /// Keys that wait for the next frame.
    queued: Vec<Event>,
}

impl Indenter {
    /// Defers typing from an Enter or `}` that is not the frame's first key, since indenting needs the text before it.
    pub fn queue_keys(&mut self, ui: &Ui) {
        ui.input_mut(|input| {
            input.events.splice(..0, self.queued.drain(..));
            let mut later = input.events.iter().enumerate().filter(|(_, event)| is_typing(event)).skip(1);
            if let Some((stop, _)) = later.find(|(_, event)| is_enter(event) || is_closing_brace(event)) {
                self.queued.extend(input.events.extract_if(stop.., |event| is_typing(event)));
            }
        });
        if !self.queued.is_empty() {
            ui.ctx().request_repaint();
        }
    }

    /// Call before the text field is shown. It indents for the frame's first key, if that is Enter or `}`.
    pub fn indent(ui: &Ui, buffer: &mut EditedText) {
        let cursor = buffer.selection().start;
        let first =
            ui.input(|input| input.events.iter().position(is_typing).map(|index| (index, input.events[index].clone())));
        match first {
            Some((index, event)) if is_enter(&event) => {
                ui.input_mut(|input| input.events[index] = Event::Paste(new_line(buffer.text, cursor)));
            }
            Some((_, event)) if is_closing_brace(&event) => buffer.apply(Vec::from_iter(outdent(buffer.text, cursor))),
            _ => {}
        }
    }
}

fn is_typing(event: &Event) -> bool {
    matches!(event, Event::Text(_) | Event::Paste(_) | Event::Key { pressed: true, .. })
}

fn is_enter(event: &Event) -> bool {
    matches!(event, Event::Key { key: Key::Enter, pressed: true, .. })
}

fn is_closing_brace(event: &Event) -> bool {
    matches!(event, Event::Text(text) if text == "}")
}
