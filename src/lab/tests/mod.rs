mod reload;
mod terrains;
mod work;
