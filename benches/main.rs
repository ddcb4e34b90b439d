//! Measures dunelab against baselines, as ratios within one run. `scripts/bench` runs it.
//!
//! It is a binary behind the feature `bench`, since it needs parts of the library that are not public.

mod bare_step;
mod canvas;
mod compiler;
mod editors;
mod files;
mod gpu;
mod literal_erosion;
mod locals;
mod measure;
mod models;
mod orbit;
mod post;
mod presets;
mod project;
mod reload;
mod scaling;
mod state;
mod terrain;
mod window;

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() -> ExitCode {
    if std::env::var_os(project::AS_PROGRAM).is_some() {
        return dunelab::main();
    }
    let selected: Vec<String> = std::env::args().skip(1).collect();
    // The soak comes first: memory that other groups have freed would hide its growth.
    let groups: [(&str, fn()); 20] = [
        ("soak", reload::soak),
        ("gpu", gpu::run),
        ("reload", reload::run),
        ("displace", reload::displace),
        ("post", post::run),
        ("window", window::run),
        ("orbit", orbit::run),
        ("compiler", compiler::run),
        ("editors", editors::run),
        ("scaling", scaling::run),
        ("locals", locals::run),
        ("state", state::run),
        ("surf", state::surf),
        ("sun", presets::moving_sun),
        ("presets", presets::run),
        ("canvas", canvas::run),
        ("terrain", terrain::run),
        ("files", files::run),
        ("models", models::run),
        ("moving-models", models::in_motion),
    ];
    for (name, run) in groups {
        if selected.is_empty() || selected.iter().any(|argument| argument == name) {
            println!("\n{name}");
            run();
        }
    }
    ExitCode::SUCCESS
}
