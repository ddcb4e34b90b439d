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
    // The soak comes first: memory that other groups have freed would hide its growth.
    let groups: [(&str, fn()); 5] = [
        ("soak", reload::soak),
        ("reload", reload::run),
        ("compiler", compiler::run),
        ("canvas", canvas::run),
        ("terrain", terrain::run),
    ];
    for (name, run) in groups.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
    {
        println!("\n{name}");
        run();
    }
}
