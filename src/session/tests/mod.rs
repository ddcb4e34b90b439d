mod backends;
mod groups;
mod properties;
mod reload;
mod saving;
mod upgrades;
mod variants;
