//! How commands print. A closed pipe, as from `| head`, is never an error.

use std::{
    fmt::Display,
    io::{Write, stderr, stdout},
};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

#[derive(Clone, Copy, clap::Args)]
pub struct Format {
    /// Print one JSON value and nothing else
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

impl Format {
    /// Prints a command's result, as JSON or in the words that `describe` gives it.
    pub fn report<T: Serialize>(self, result: &T, describe: impl FnOnce(&T) -> String) -> anyhow::Result<()> {
        say(if self.json { serde_json::to_string_pretty(result)? } else { describe(result) });
        Ok(())
    }
}

/// A line on standard output.
pub fn say(text: impl Display) {
    let _ = writeln!(stdout(), "{}", text.to_string().trim_end_matches('\n'));
}

/// A line on standard error, for what is not the result.
pub fn note(text: impl Display) {
    let _ = writeln!(stderr(), "{text}");
}

/// Drawn on standard error, and only on a terminal.
pub fn progress_bar(action: &'static str, total: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{prefix} {wide_bar} {percent}% {msg}").expect("the template is valid");
    ProgressBar::new(total)
        .with_style(style)
        .with_prefix(action)
        .with_finish(indicatif::ProgressFinish::AndClear)
}

/// Aligned columns. Those whose heading starts with `>` are aligned right.
pub fn table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let heading_row = headings.map(|heading| heading.trim_start_matches('>').to_owned());
    let rows: Vec<[String; N]> = [heading_row].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).zip(headings).map(|((cell, width), heading)| {
            match heading.starts_with('>') {
                true => format!("{cell:>width$}"),
                false => format!("{cell:<width$}"),
            }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
