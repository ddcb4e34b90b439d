mod disk_cache;
mod panics;
mod partial_results;
mod work;
