//! Text that several panels show.

use crate::library::Port;

/// The tooltip of a pin, and of its row in the inspector.
pub fn port_help(port: &Port) -> String {
    format!("{} ({})\n{}", port.name, port.ty, port.help).trim().to_owned()
}
