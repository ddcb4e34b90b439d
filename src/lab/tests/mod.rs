mod properties;
mod reload;
mod saving;
mod terrains;
mod work;
