mod disk_cache;
mod ground;
mod loops;
mod panics;
mod partial_results;
mod tiles;
mod work;
