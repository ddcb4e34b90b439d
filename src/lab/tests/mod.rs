mod reload;
mod work;
