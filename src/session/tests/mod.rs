mod backends;
mod groups;
mod mutated_files;
mod properties;
mod reload;
mod saving;
mod upgrades;
mod variants;
