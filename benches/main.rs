//! Measures dunelab against its yardsticks, as ratios within one run. `scripts/bench` runs it.
//!
//! It is a binary behind the feature `bench`, since it needs parts of the library that are not public.

mod canvas;
mod compiler;
mod literal_erosion;
mod measure;
mod reload;
mod terrain;

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let groups: [(&str, fn()); 5] = [
        ("reload", reload::run),
        ("compiler", compiler::run),
        ("canvas", canvas::run),
        ("terrain", terrain::run),
        ("soak", reload::soak),
    ];
    for (name, run) in groups.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
    {
        println!("\n{name}");
        run();
    }
}
