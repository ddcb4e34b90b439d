//! The path that a hardware adapter takes: pictures are textures on the window's own device.

use super::*;

fn lab(shares_gpu: bool) -> User {
    let nodes = json!({
        "hills": { "type": "heightfield", "inputs": { "resolution": 32 } },
        "paint": { "type": "paint" },
        "sand": { "type": "diffuse_contrast", "inputs": { "lit_color": wire("paint") } },
        "shaded": { "type": "sun_shadow", "inputs": { "color": wire("sand") } },
        "scene": { "type": "scene", "inputs": { "terrain": wire("hills"), "surface": wire("shaded") } },
        "bloom": { "type": "bloom", "inputs": { "image": wire("scene"), "threshold": 0.3 } },
    });
    let paint = (PAINT, "fn paint() -> Color { return Color(0.9, 0.5, 0.2); }");
    User::start(folder_with(&graph_text(nodes, "bloom"), &[paint]), shares_gpu)
}

impl User {
    /// The middle of a widget, as it is on the screen.
    fn pixels_of(&mut self, label: &str) -> image::RgbaImage {
        let rect = self.rect(label);
        let rect = rect.shrink2(0.2 * rect.size());
        let [x, y, width, height] = [rect.left(), rect.top(), rect.width(), rect.height()].map(|side| side as u32);
        image::imageops::crop_imm(&self.window.render().unwrap(), x, y, width, height).to_image()
    }

    fn save_paint(&mut self, code: &str) {
        let revision = self.document().plan().library.revision();
        self.folder.write(PAINT, code);
        self.until(|user| user.document().plan().library.revision() != revision);
        self.settle();
    }
}

#[test]
fn the_screen_has_the_same_pixels_as_with_a_separate_device() {
    let [mut separate, mut shared] = [false, true].map(lab);
    assert!(shared.results().picture.as_ref().unwrap().pixels().is_none());
    assert!(shared.results().work.bytes_read < 1000);
    for label in ["Viewport image", "sand node", "scene node", "bloom node"] {
        assert!(separate.pixels_of(label) == shared.pixels_of(label), "{label}");
    }
    for user in [&mut separate, &mut shared] {
        user.save_paint("fn paint() -> Color { return Color(sqrt(surface.position.z), 3, 0); }");
        user.click("Scopes");
        user.click("False colour:");
    }
    let marked = shared.pixels_of("Viewport image");
    assert!(marked.pixels().any(|pixel| pixel.0 == [255, 0, 255, 255]) && shared.sees("paint problem"));
    assert!(separate.pixels_of("Viewport image") == marked);
    assert!(separate.pixels_of("Histogram of light") == shared.pixels_of("Histogram of light"));
}

#[test]
fn an_endless_loop_is_reported_and_leaves_the_last_good_picture() {
    for shares_gpu in [false, true] {
        let mut user = lab(shares_gpu);
        let before = user.pixels_of("Viewport image");
        user.save_paint("fn paint() -> Color {\n var c = Color(1);\n while c.r > 0 { c.g += 1; }\n return c;\n}");
        assert!(user.sees("paint.wgsl:3") && user.sees("paint problem") && user.sees("Last good image"));
        assert!(user.pixels_of("Viewport image") == before);
        user.save_paint("fn paint() -> Color {\n var c = Color(1);\n while c.r > 0 { c.r -= 1; }\n return c;\n}");
        assert!(user.sees("No problems") && user.pixels_of("Viewport image") != before);
    }
}
