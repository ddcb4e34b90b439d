//! Opens a file in the user's own editor.

use std::io;
use std::path::Path;

/// `command_line` is a program and its first arguments. Without one, the system chooses.
pub fn launch(command_line: Option<&str>, file: &Path) -> io::Result<()> {
    let words = command_line.map(split_words).unwrap_or_default();
    let Some((program, arguments)) = words.split_first() else { return open::that_detached(file) };
    // On Windows, `Command` looks only for an `.exe`, and VS Code's `code` is a `.cmd`.
    let program = which::which(program).unwrap_or_else(|_| program.into());
    let mut editor = std::process::Command::new(program).args(arguments).arg(file).spawn()?;
    std::thread::Builder::new().spawn(move || editor.wait()).map(drop)
}

/// Splits at spaces outside quotes. Unlike in a shell, a backslash is an ordinary character, as Windows paths need.
fn split_words(line: &str) -> Vec<String> {
    if Path::new(line).is_file() {
        return vec![line.to_owned()];
    }
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut quote = None;
    for (index, character) in line.char_indices() {
        let is_closed_later = || line[index + 1..].contains(character);
        match quote {
            Some(open) if character == open => quote = None,
            None if matches!(character, '"' | '\'') && is_closed_later() => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            None if character.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    words
}

#[cfg(test)]
mod tests {
    use super::split_words;
    use crate::testing::TempDir;

    #[test]
    fn quotes_hold_a_path_together_and_backslashes_stay() {
        let line = r#""C:\Program Files\Code\code.cmd"  --goto --profile='my work' "" "#;
        assert_eq!(split_words(line), [r"C:\Program Files\Code\code.cmd", "--goto", "--profile=my work", ""]);
        assert_eq!(split_words("/home/o'neil/edit -w"), ["/home/o'neil/edit", "-w"]);
    }

    #[test]
    fn the_path_of_a_program_needs_no_quotes() {
        let folder = TempDir::new();
        let program = folder.write("my tools/edit", "").display().to_string();
        assert_eq!(split_words(&program), [program]);
    }
}
