//! One declaration, such as `items[~]^(sku^qty)`, from text to a [`Column`].

use super::Column;
use crate::error::{Error, ErrorKind, Remedy, Result, quoted};
use crate::limits::{Limits, exceeded};

pub(crate) fn is_list_delimiter(byte: u8) -> bool {
    byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b"\"[]()\r\n".contains(&byte)
}

pub(crate) fn is_component_delimiter(byte: u8) -> bool {
    is_list_delimiter(byte) && !b" _-".contains(&byte)
}

/// A declaration cut into its parts, with the components still as text.
struct Declaration<'t> {
    name: &'t str,
    /// What stands in the square brackets: a delimiter, or nothing.
    list: Option<&'t [u8]>,
    /// The delimiter between components.
    structure: Option<u8>,
    /// What stands in the parentheses.
    components: &'t str,
}

impl<'t> Declaration<'t> {
    /// Works from the end, so that a name may hold brackets of its own: `size (cm)[~]` is a list.
    fn of(text: &'t str) -> Self {
        let mut this = Self { name: text, list: None, structure: None, components: "" };
        if let Some(open) = text.strip_suffix(')').and_then(matching_parenthesis) {
            (this.name, this.structure) = match text.as_bytes()[..open] {
                [] | [.., b' '] => return this,
                [_, .., byte] if is_component_delimiter(byte) => (&text[..open - 1], Some(byte)),
                _ => (&text[..open], Some(b'^')),
            };
            this.components = &text[open + 1..text.len() - 1];
        }
        let length = this.name.len();
        let open = match *this.name.as_bytes() {
            [_, .., b'[', b']'] => length - 2,
            [_, .., b'[', byte, b']'] if is_list_delimiter(byte) => length - 3,
            _ => return this,
        };
        Self { name: &text[..open], list: Some(&text.as_bytes()[open + 1..length - 1]), ..this }
    }

    fn is_nested(&self) -> bool {
        self.list.is_some() || self.structure.is_some()
    }
}

/// The `(` that a `)` after `text` would close.
fn matching_parenthesis(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    text.bytes().rposition(|byte| {
        match byte {
            b')' => depth += 1,
            b'(' if depth == 0 => return true,
            b'(' => depth -= 1,
            _ => {}
        }
        false
    })
}

/// The first bracket that has no partner.
pub(super) fn unbalanced(text: &str) -> Option<char> {
    let mut open = Vec::new();
    for byte in text.bytes() {
        match (byte, open.last()) {
            (b'(' | b'[', _) => open.push(byte),
            (b')', Some(b'(')) | (b']', Some(b'[')) => drop(open.pop()),
            (b')' | b']', last) => return Some(char::from(*last.unwrap_or(&byte))),
            _ => {}
        }
    }
    open.first().copied().map(char::from)
}

/// The name that `text` declares, if it declares a list or structure.
pub(crate) fn declared_name(text: &str) -> Option<&str> {
    let text = text.trim_end_matches(' ');
    let parts = text.ends_with([']', ')']).then(|| Declaration::of(text))?;
    parts.is_nested().then_some(parts.name)
}

/// Parses declarations. Only a limit is an error here: a broken declaration becomes a plain
/// column with a `fault`, since it may turn out to be a scalar field's name.
pub(crate) struct Grammar<'l> {
    limits: &'l Limits,
    /// The delimiters of the levels around the current declaration.
    enclosing: Vec<u8>,
    depth: usize,
    /// How many components the whole header has so far.
    components: usize,
}

impl<'l> Grammar<'l> {
    pub fn new(limits: &'l Limits) -> Self {
        Self { limits, enclosing: Vec::new(), depth: 0, components: 0 }
    }

    /// For a declaration that stands inside levels with these delimiters.
    pub fn within(limits: &'l Limits, enclosing: &[u8]) -> Self {
        Self { enclosing: enclosing.to_vec(), ..Self::new(limits) }
    }

    pub fn column(&mut self, text: &str, offset: usize) -> Result<Column> {
        if self.depth >= self.limits.depth {
            return Err(exceeded("the header", self.limits.depth, "levels", "depth"));
        }
        let outer = self.enclosing.len();
        let has_brackets = text.bytes().any(|byte| matches!(byte, b'[' | b']' | b'(' | b')'));
        let column = if has_brackets { self.nested(text, offset) } else { Ok(None) };
        self.enclosing.truncate(outer);
        let plain = |fault| Column { offset, fault, ..Column::plain(text) };
        match column {
            Ok(column) => Ok(column.unwrap_or_else(|| plain(None))),
            Err(limit) if limit.kind() == ErrorKind::Limit => Err(limit),
            Err(fault) => Ok(plain(Some(fault))),
        }
    }

    /// A limit on all structures together bounds the header's memory.
    fn count_component(&mut self) -> Result<()> {
        let limit = self.limits.components.max(Limits::new().components).saturating_mul(2);
        if self.components == limit {
            return Err(exceeded("the header as a whole", limit, "components", "components"));
        }
        self.components += 1;
        Ok(())
    }

    /// `None` if the text has brackets but declares nothing.
    fn nested(&mut self, text: &str, offset: usize) -> Result<Option<Column>> {
        let fault = |cause: &str, remedy: &'static str| {
            Error::new(ErrorKind::Header, format!("{} {cause}", quoted(text))).with_remedy(remedy)
        };
        match unbalanced(text) {
            None => {}
            // Prose such as `1) Your name` opens nothing, so it cannot be a declaration.
            Some(_) if text.contains(' ') && !text.contains(['(', '[']) => return Ok(None),
            Some(bracket) => {
                let cause = format!("has a `{bracket}` without its partner");
                let remedy = "balance the brackets, and if the separator stands between them, \
                              put the whole declaration in quotes";
                return Err(fault(&cause, remedy));
            }
        }
        let declaration = text.trim_end_matches(' ');
        let parts = Declaration::of(declaration);
        if !parts.is_nested() {
            return Ok(None);
        }
        if Declaration::of(parts.name).list.is_some() {
            let remedy = "declare a list of lists as `name[~]^(item[;])`";
            return Err(fault("has two pairs of square brackets", remedy));
        }
        if parts.list == Some(&[]) && !self.enclosing.is_empty() {
            let remedy = "below the top level, name the delimiter, as in `[;]`";
            return Err(fault("has empty brackets", remedy));
        }
        // A nested `mass(kg)` is a name with a unit: as a structure it would repeat the `^` around it.
        let Declaration { structure, components: inside, .. } = parts;
        let is_unit = parts.list.is_none()
            && structure == Some(b'^')
            && self.enclosing.contains(&b'^')
            && !declaration.contains('^')
            && !inside.is_empty();
        if is_unit {
            return Ok(None);
        }
        let list = parts.list.map(|delimiter| *delimiter.first().unwrap_or(&b'~'));
        for delimiter in [list, structure] {
            let Some(delimiter) = delimiter else { continue };
            if self.enclosing.contains(&delimiter) {
                let cause = format!("uses `{}`, as an enclosing level does", char::from(delimiter));
                return Err(fault(&cause, "give each level a delimiter of its own"));
            }
            self.enclosing.push(delimiter);
        }
        let mut components = Vec::new();
        if let Some(delimiter) = structure {
            let mut offset = offset + declaration.len() - 1 - inside.len();
            for component in split_outside_brackets(inside, delimiter) {
                if component.is_empty() {
                    return Err(fault("has a component with no name", "name every component"));
                }
                if component.starts_with('(') && component.ends_with(')') && inside != component {
                    let cause = format!("uses `{}` at two levels", char::from(delimiter));
                    return Err(fault(&cause, "give each level a delimiter of its own"));
                }
                if components.len() == self.limits.components {
                    let limit = self.limits.components;
                    return Err(exceeded(&quoted(parts.name), limit, "components", "components"));
                }
                self.count_component()?;
                self.depth += 1;
                let parsed = self.column(component, offset);
                self.depth -= 1;
                components.push(parsed?);
                offset += component.len() + 1;
            }
        }
        let spelling = text.to_owned();
        Ok(Some(Column {
            list,
            structure,
            components,
            spelling,
            offset,
            ..Column::plain(parts.name)
        }))
    }
}

pub(super) fn split_outside_brackets(text: &str, delimiter: u8) -> impl Iterator<Item = &str> {
    let mut depth = 0_usize;
    text.split(move |c| {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && c == char::from(delimiter)
    })
}

/// The column for a title that a program gives as text. Only a sound declaration counts as one, and
/// `price [$]` is an ordinary name.
pub(crate) fn title(text: &str) -> Column {
    let limits = Limits::new().components(usize::MAX);
    let Ok(column) = Grammar::new(&limits).column(text, 0) else { return Column::plain(text) };
    let is_ordinary =
        column.name.ends_with(' ') && column.structure.is_none() && column.list != Some(b'~');
    let is_broken = column.find(&|part| part.fault.is_some()).is_some();
    if is_ordinary || is_broken { Column::plain(text) } else { column }
}

/// Refuses a name that the draft's grammar does not allow.
pub(crate) fn check_draft_name(column: &Column) -> Result<()> {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"_-".contains(&byte);
    if !column.name.is_empty() && column.name.bytes().all(is_allowed) {
        return Ok(());
    }
    let cause = format!("the draft does not allow the name {}", quoted(&column.name));
    Err(Error::new(ErrorKind::Header, cause).with_remedy(
        Remedy::new("use only ASCII letters, digits, `_` and `-`").or(Remedy::not_strict()),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Column {
        Grammar::new(&Limits::new()).column(text, 0).unwrap()
    }

    #[test]
    fn a_declaration_is_cut_from_its_end() {
        for (text, name, shape) in [
            ("tags[]", "tags", "[~]"),
            ("geo(lat^lon)", "geo", "^(lat^lon)"),
            ("items[|];(sku;opts[:])", "items", "[|];(sku;opts[:])"),
            ("size (cm)[~]", "size (cm)", "[~]"),
            ("part^(id^mass(kg))", "part", "^(id^mass(kg))"),
        ] {
            let column = parse(text);
            assert_eq!((column.name(), &*column.shape()), (name, shape));
            assert_eq!(declared_name(text), Some(name));
            assert!(column.find(&|part| part.fault.is_some()).is_none(), "{text}");
        }
        assert_eq!(parse("geo^(lat^lon)").components[1].offset, 9);
    }

    #[test]
    fn some_brackets_declare_nothing() {
        for text in ["size (cm)", "(none)", "tags[0]", "[]", "1) Your name"] {
            let column = parse(text);
            assert!(column.name == text && !column.is_nested() && column.fault.is_none(), "{text}");
        }
    }

    #[test]
    fn a_broken_declaration_is_a_name_with_a_fault() {
        for (text, cause) in [
            ("a[~", "without its partner"),
            ("a[~][;]", "two pairs"),
            ("a[^](b^c)", "as an enclosing level does"),
            ("a^(b^^c)", "no name"),
            ("a^(b^c[])", "empty brackets"),
        ] {
            let column = parse(text);
            let broken = column.find(&|part| part.fault.is_some()).unwrap();
            assert!(
                !broken.is_nested() && broken.fault().unwrap().cause().contains(cause),
                "{text}"
            );
        }
    }
}
