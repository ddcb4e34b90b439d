//! The real window, on a virtual X display, driven by a real pointer.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::test_dir::{ChildGuard, TestDir, node, wait_for, wire};

const SIZE: [usize; 2] = [1600, 900];
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
/// The colour of the pins that carry colours.
const PIN: [u8; 3] = [0xF2, 0xC8, 0x5F];

struct Screen<'a> {
    dir: &'a TestDir,
    display: String,
    _server: ChildGuard,
}

impl<'a> Screen<'a> {
    fn start(dir: &'a TestDir) -> Self {
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-noreset",
            "-nolisten",
            "tcp",
            "-screen",
            "0",
            &format!("{}x{}x24", SIZE[0], SIZE[1]),
            "-fbdir",
        ]);
        let mut server =
            ChildGuard(server.arg(dir.path("")).stdout(Stdio::piped()).spawn().expect("Xvfb; run scripts/test"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { dir, display: format!(":{number}"), _server: server }
    }

    /// Where the screen has this colour. Xvfb keeps its pixels at the end of a file, blue first.
    fn find(&self, [red, green, blue]: [u8; 3]) -> Vec<[usize; 2]> {
        let file = std::fs::read(self.dir.path("Xvfb_screen0")).unwrap();
        let pixels = file[file.len() - 4 * SIZE[0] * SIZE[1]..].chunks(4).enumerate();
        pixels
            .filter(|(_, pixel)| pixel[..3] == [blue, green, red])
            .map(|(index, _)| [index % SIZE[0], index / SIZE[0]])
            .collect()
    }

    /// Waits until the viewport, and some preview under it, show this colour.
    #[track_caller]
    fn wait_for(&self, color: [u8; 3]) {
        wait_for(&format!("{color:?}"), || {
            let (viewport, graph_panel): (Vec<_>, Vec<_>) =
                self.find(color).into_iter().partition(|[_, y]: &[usize; 2]| *y < SIZE[1] / 2);
            (viewport.len() > 100_000 && graph_panel.len() > 5_000).then_some(())
        });
    }

    fn pointer(&self, actions: &str) {
        assert!(
            Command::new("xdotool").args(actions.split(' ')).env("DISPLAY", &self.display).status().unwrap().success()
        );
    }
}

fn two_colors() -> TestDir {
    let dir = TestDir::new();
    let nodes = json!({
        "blue": node("color", json!({ "value": "#0000FF" })),
        "red": node("color", json!({ "value": "#FF0000" })),
        "scene": node("scene", json!({ "surface": wire("red") })),
    });
    let layout = json!({ "blue": [0, 0], "red": [0, 150], "scene": [400, 0] });
    dir.write("g.json", json!({ "version": 1, "nodes": nodes, "output": "scene", "layout": layout }).to_string());
    dir
}

/// Wires the blue node into the scene in place of the red one.
fn drag_wire(screen: &Screen) {
    screen.wait_for(RED);
    // The topmost pin is the blue node's output. The wire's right end is the scene's input.
    let pins: Vec<_> = screen.find(PIN).into_iter().filter(|[_, y]| *y > SIZE[1] / 2 + 50).collect();
    let right = pins.iter().map(|[x, _]| *x).max().unwrap();
    let [from_x, from_y] = pins[0];
    let [to_x, to_y] = *pins.iter().find(|[x, _]| *x + 4 > right).unwrap();
    wait_for("the wire", || {
        screen.pointer(&format!("mousemove {from_x} {} sleep 0.5 mousedown 1 sleep 0.5", from_y + 4));
        screen.pointer(&format!(
            "mousemove {} {to_y} sleep 0.5 mousemove {to_x} {to_y} sleep 0.5 mouseup 1 sleep 1",
            to_x - 40
        ));
        (screen.find(BLUE).len() > 100_000).then_some(())
    });
    screen.wait_for(BLUE);
}

#[test]
fn on_the_windows_own_device_a_resize_works_and_an_unsaved_wire_survives_a_lost_device() {
    let dir = two_colors();
    let screen = Screen::start(&dir);
    let mut command = dir.command("g.json");
    command.env("DISPLAY", &screen.display).env("DUNELAB_SHARE_GPU", "1").env("DUNELAB_SIMULATE_LOSS", "lose");
    let mut lab = ChildGuard(command.stderr(std::fs::File::create(dir.path("stderr")).unwrap()).spawn().unwrap());
    drag_wire(&screen);
    screen.pointer("search --onlyvisible --name dunelab windowsize 1200 900");
    wait_for("the narrower picture", || {
        screen.find(BLUE).iter().filter(|[_, y]| *y < SIZE[1] / 2).map(|[x, _]| *x).max().filter(|right| *right < 800)
    });

    dir.write("lose", "");
    wait_for("the restart", || {
        screen.pointer("mousemove 300 300 sleep 0.1 mousemove 310 300");
        dir.read("stderr").contains("starting again").then_some(())
    });
    // Only the new window is this wide, and only the restored wire makes it blue.
    wait_for("the restored wire", || screen.find(BLUE).iter().any(|[x, y]| *x > 850 && *y < SIZE[1] / 2).then_some(()));
    assert_eq!(lab.0.try_wait().unwrap(), None);
    assert!(dir.read("g.json").contains(r#""from":"red""#));
}

#[test]
fn a_dragged_wire_and_a_saved_shader_change_the_pixels_on_screen_and_the_wire_survives_a_kill() {
    let dir = two_colors();
    let screen = Screen::start(&dir);
    let mut lab = ChildGuard(dir.command("g.json").env("DISPLAY", &screen.display).spawn().unwrap());
    drag_wire(&screen);

    dir.write("shaders/nodes/color.wgsl", "fn color(value: Color) -> Color { return value.rbg; }");
    screen.wait_for([0, 255, 0]);
    assert_eq!(lab.0.try_wait().unwrap(), None);

    wait_for("the autosave", || {
        dir.path("autosave").read_dir().ok()?.flatten().find(|copy| copy.path().join("graph.json").exists())
    });
    drop(lab);
    wait_for("the window to go", || screen.find([0, 255, 0]).is_empty().then_some(()));
    let _lab = ChildGuard(dir.command("g.json").env("DISPLAY", &screen.display).spawn().unwrap());
    // Enter restores the edits. There is no window manager to give the window the focus.
    wait_for("the restored wire", || {
        screen.pointer("search --sync --onlyvisible --name dunelab windowfocus sleep 0.5");
        screen.pointer("key Return sleep 0.5");
        (screen.find([0, 255, 0]).len() > 100_000).then_some(())
    });
}
