//! Aligned text tables.

use super::console::{BOLD, Console, say};
use unicode_width::UnicodeWidthStr;

pub(crate) struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(header);
        table
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// Prints a blank line and the table, without the columns that are empty below the header.
    pub fn print(&self, out: &mut Console) {
        let filled = (0..self.rows[0].len())
            .filter(|&column| self.rows[1..].iter().any(|row| !row[column].is_empty()));
        let width = |column: usize| self.rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let columns: Vec<(usize, usize)> = filled.map(|column| (column, width(column))).collect();
        say!(out);
        for (index, row) in self.rows.iter().enumerate() {
            let padded = columns
                .iter()
                .map(|&(column, width)| row[column].clone() + &" ".repeat(width + 2 - row[column].width()));
            let line: String = padded.collect();
            say!(
                out,
                "{}",
                if index == 0 { out.paint(BOLD, line.trim_end()) } else { line.trim_end().into() }
            );
        }
    }
}
