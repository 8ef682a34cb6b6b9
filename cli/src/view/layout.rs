//! Fitting blocks into a width. Nothing is cut: text wraps, and a table that would be too cramped
//! becomes one block of names and values for each row.

use comfy_table::presets::UTF8_FULL;
use comfy_table::{CellAlignment, LineStyle, Table};

use super::block::{Block, Text};
use super::text::{hang, wrap};

/// Text that is no wider than this, as a date with a time is, does not wrap in a table.
const SHORT_TEXT: usize = 20;
/// Below this there is no room for indents.
const NARROWEST: usize = 6;
const BULLET: &str = "• ";
const INDENT: &str = "  ";

/// The widths at which a block is readable, and at which nothing in it wraps.
#[derive(Clone, Copy, Default)]
struct Extent {
    least: usize,
    most: usize,
}

impl Extent {
    fn of_text(text: &Text) -> Self {
        Self { least: text.width.min(SHORT_TEXT), most: text.width }
    }

    fn of(block: &Block) -> Self {
        match block {
            Block::Leaf(text) => Self::of_text(text),
            Block::Items(items) => Self::widest(items.iter().map(Self::of)).plus(INDENT.len()),
            Block::Parts(parts) => {
                Self::widest(parts.iter().map(|(_, part)| Self::of(part))).plus(label_width(parts))
            }
            Block::Table(names, rows) => Self::of_table(&Self::of_columns(names, rows)),
        }
    }

    fn of_columns(names: &[Text], rows: &[Block]) -> Vec<Self> {
        let column = |(index, name)| {
            let cells = rows.iter().filter_map(|row| row.cell(index)).map(Self::of);
            Self::widest(cells.chain([Self::of_text(name), Self { least: 1, most: 1 }]))
        };
        names.iter().enumerate().map(column).collect()
    }

    /// Each column has a rule and two spaces, and one more rule closes the row.
    fn of_table(columns: &[Self]) -> Self {
        let least = columns.iter().map(|column| column.least).sum();
        let most = columns.iter().map(|column| column.most).sum();
        Self { least, most }.plus(3 * columns.len() + 1)
    }

    fn widest(extents: impl Iterator<Item = Self>) -> Self {
        extents.fold(Self::default(), |a, b| Self {
            least: a.least.max(b.least),
            most: a.most.max(b.most),
        })
    }

    fn plus(self, columns: usize) -> Self {
        Self { least: self.least + columns, most: self.most + columns }
    }
}

/// The widest name, with its colon and a space.
fn label_width(parts: &[(Text, Block)]) -> usize {
    parts.iter().map(|(name, _)| name.width + 2).max().unwrap_or(0)
}

/// A table, or if that does not fit, each row under the `title` for its index.
pub fn rows(
    names: &[Text],
    rows: &[Block],
    width: usize,
    title: &dyn Fn(usize) -> String,
) -> Vec<String> {
    let columns = Extent::of_columns(names, rows);
    if let Some(spare) = width.checked_sub(Extent::of_table(&columns).least) {
        return table(names, rows, &share(&columns, spare));
    }
    if rows.is_empty() {
        return names.iter().flat_map(|name| wrap(&name.text, width)).collect();
    }
    let rule = |index| {
        let start = format!("── {} ", title(index));
        start.chars().chain(std::iter::repeat('─')).take(width).collect()
    };
    let stacked = |(index, row)| std::iter::once(rule(index)).chain(lines(row, width));
    rows.iter().enumerate().flat_map(stacked).collect()
}

/// Gives each column its least width and an equal share of the rest, up to what it can use.
fn share(columns: &[Extent], mut spare: usize) -> Vec<usize> {
    let mut by_need: Vec<usize> = (0..columns.len()).collect();
    by_need.sort_by_key(|&index| columns[index].most - columns[index].least);
    let mut widths = vec![0; columns.len()];
    for (served, &index) in by_need.iter().enumerate() {
        let Extent { least, most } = columns[index];
        widths[index] = most.min(least + spare / (columns.len() - served));
        spare -= widths[index] - least;
    }
    widths
}

fn table(names: &[Text], rows: &[Block], widths: &[usize]) -> Vec<String> {
    let mut table = Table::new();
    table.set_header(names.iter().zip(widths).map(|(it, &width)| wrap(&it.text, width).join("\n")));
    let mut has_tall_rows = false;
    for row in rows {
        let cell = |(index, &width)| row.cell(index).map_or(Vec::new(), |it| lines(it, width));
        let cells: Vec<_> = widths.iter().enumerate().map(cell).collect();
        has_tall_rows |= cells.iter().any(|lines| lines.len() > 1);
        table.add_row(cells.iter().map(|lines| lines.join("\n")));
    }
    let rule = LineStyle::new('├', '─', '┼', '┤');
    let style = UTF8_FULL.with_solid_inner_borders().header_separator(rule);
    table.load_style(style.row_separator(if has_tall_rows { rule } else { LineStyle::none() }));
    for (index, column) in table.column_iter_mut().enumerate() {
        if are_numbers(rows.iter().filter_map(|row| row.cell(index))) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.lines().collect()
}

fn are_numbers<'b>(cells: impl Iterator<Item = &'b Block>) -> bool {
    let is_number =
        |it: &Block| matches!(it, Block::Leaf(leaf) if leaf.text.parse::<f64>().is_ok());
    let mut filled = cells.filter(|it| !matches!(it, Block::Leaf(leaf) if leaf.width == 0));
    filled.next().is_some_and(is_number) && filled.all(is_number)
}

/// At least one line.
fn lines(block: &Block, width: usize) -> Vec<String> {
    match block {
        Block::Leaf(leaf) if leaf.width <= width => vec![leaf.text.to_string()],
        Block::Leaf(leaf) => wrap(&leaf.text, width),
        Block::Items(items) => items.iter().flat_map(|it| indented(BULLET, it, width)).collect(),
        Block::Table(names, items) => rows(names, items, width, &|index| (index + 1).to_string()),
        Block::Parts(parts) => {
            let label = label_width(parts);
            parts.iter().flat_map(|(name, value)| named(name, value, label, width)).collect()
        }
    }
}

/// The value beside its name, or below it if it needs the room.
fn named(name: &Text, value: &Block, label_width: usize, width: usize) -> Vec<String> {
    if label_width + Extent::of(value).least <= width {
        let label = format!("{}:{}", name.text, " ".repeat(label_width - name.width - 1));
        return hang(&label, lines(value, width - label_width)).collect();
    }
    let mut all = wrap(&format!("{}:", name.text), width);
    all.extend(indented(INDENT, value, width));
    all
}

fn indented(label: &str, block: &Block, width: usize) -> Vec<String> {
    match width >= NARROWEST || Extent::of(block).most + INDENT.len() <= width {
        true => hang(label, lines(block, width - INDENT.len())).collect(),
        false => lines(block, width),
    }
}
