mod groups;
mod properties;
mod reload;
mod saving;
mod terrains;
mod upgrades;
mod variants;
mod work;
