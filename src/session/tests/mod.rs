mod groups;
mod properties;
mod reload;
mod saving;
mod terrains;
mod variants;
mod work;
