//! Prints the HLSL that wgpu would give Direct3D 12 for a shader that `dunelab export --format wgsl` has written.
//!
//! `cargo run --example wgsl_to_hlsl < sand.wgsl`

use std::error::Error;

use naga::back::hlsl;
use naga::valid::{Capabilities, ValidationFlags, Validator};

const ENTRY: &str = "
@fragment fn entry(@location(0) at: vec3f, @location(1) toward: vec3f) -> @location(0) vec4f {
    let point = Surface(at, toward, toward.yzx, toward.zxy, at.x, at.y, at.z, toward.x, toward.y, at.xy, toward.z);
    return vec4f(shade(point) + shade_sky(point), 1.0);
}";

fn main() -> Result<(), Box<dyn Error>> {
    let module = naga::front::wgsl::parse_str(&(std::io::read_to_string(std::io::stdin())? + ENTRY))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module)?;
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &Default::default(), &Default::default()).write(&module, &info, None)?;
    println!("{text}");
    Ok(())
}
