//! A scanner that looks at one byte at a time, to compare the library's with.

use serde_csvpp::{Quoting, Value};

#[derive(Clone, Debug)]
pub enum Shape {
    Leaf,
    List(u8, Box<Shape>),
    /// The components are named `c0`, `c1` and so on. A record is a structure too.
    Structure(u8, Vec<Shape>),
}

/// A record that is not valid.
#[derive(Debug, PartialEq)]
pub struct Bad;

#[derive(Clone, Default)]
struct Token {
    text: Vec<u8>,
    is_quoted: bool,
    /// Whether a second pair of quotes has been taken off.
    is_unwrapped: bool,
}

enum Cut {
    Token(Token),
    Parts(Vec<Cut>),
}

impl Cut {
    fn sole_token(&mut self) -> Option<&mut Token> {
        match self {
            Self::Token(token) => Some(token),
            Self::Parts(parts) if parts.len() == 1 => parts[0].sole_token(),
            Self::Parts(_) => None,
        }
    }
}

struct Cursor<'b> {
    bytes: &'b [u8],
    at: usize,
    has_broken_quotes: bool,
}

impl<'b> Cursor<'b> {
    fn new(bytes: &'b [u8]) -> Self {
        Self { bytes, at: 0, has_broken_quotes: false }
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.bytes.get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn next_unless(&mut self, stops: &[u8]) -> Option<u8> {
        let byte = *self.bytes.get(self.at).filter(|byte| !stops.contains(byte))?;
        self.at += 1;
        Some(byte)
    }

    fn token(&mut self, stops: &[u8]) -> Token {
        let mut token = Token { is_quoted: self.eat(b'"'), ..Token::default() };
        let mut is_open = token.is_quoted;
        while is_open && let Some(byte) = self.next_unless(&[]) {
            is_open = byte != b'"' || self.eat(b'"');
            token.text.extend(is_open.then_some(byte));
        }
        self.has_broken_quotes |= is_open;
        while let Some(byte) = self.next_unless(stops) {
            self.has_broken_quotes |= token.is_quoted;
            token.text.push(byte);
        }
        token
    }

    fn cut(&mut self, shape: &Shape, stops: &[u8]) -> Cut {
        let (Shape::List(delimiter, _) | Shape::Structure(delimiter, _)) = shape else {
            return Cut::Token(self.token(stops));
        };
        let stops = [stops, &[*delimiter]].concat();
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat(*delimiter) {
            parts.push(self.cut(part(shape, parts.len()), &stops));
        }
        Cut::Parts(parts)
    }
}

fn part(shape: &Shape, index: usize) -> &Shape {
    match shape {
        Shape::List(_, item) => item,
        Shape::Structure(_, components) if index < components.len() => &components[index],
        _ => &Shape::Leaf,
    }
}

/// Cuts all of `text` by `shape`.
fn cut_whole(text: &[u8], shape: &Shape) -> Result<Cut, Bad> {
    let mut cursor = Cursor::new(text);
    let cut = cursor.cut(shape, &[]);
    if cursor.has_broken_quotes { Err(Bad) } else { Ok(cut) }
}

fn value(mut cut: Cut, shape: &Shape, quoting: Quoting) -> Result<Value, Bad> {
    if let Shape::List(delimiter, _) | Shape::Structure(delimiter, _) = shape
        && let Some(token) = cut.sole_token()
    {
        if token.text.is_empty() {
            match shape {
                Shape::List(..) if !token.is_quoted => return Ok(Value::List(Vec::new())),
                Shape::Structure(_, components) if !token.is_quoted || components.len() > 1 => {
                    return Ok(Value::Null);
                }
                // The quotes only tell that there is an item.
                Shape::List(..) => token.is_quoted = false,
                _ => {}
            }
        }
        if quoting == Quoting::Leaf && !token.is_unwrapped && token.text.contains(delimiter) {
            let Cut::Token(inner @ Token { is_quoted: true, .. }) =
                cut_whole(&token.text, &Shape::Leaf)?
            else {
                return Err(Bad);
            };
            *token = Token { is_unwrapped: true, ..inner };
        }
    }
    match cut {
        Cut::Token(token) => String::from_utf8(token.text).map(Value::Text).or(Err(Bad)),
        Cut::Parts(parts) => assemble(parts, shape, |cut, shape| value(cut, shape, quoting)),
    }
}

fn assemble(
    parts: Vec<Cut>,
    shape: &Shape,
    value: impl Fn(Cut, &Shape) -> Result<Value, Bad>,
) -> Result<Value, Bad> {
    let values = parts.into_iter().enumerate().map(|(index, cut)| value(cut, part(shape, index)));
    let values = values.collect::<Result<Vec<Value>, Bad>>()?;
    match shape {
        Shape::Structure(_, components) if components.len() != values.len() => Err(Bad),
        Shape::Structure(..) => {
            Ok(Value::Structure((0..).map(|index| format!("c{index}")).zip(values).collect()))
        }
        _ => Ok(Value::List(values)),
    }
}

/// Each record of `body`, with the offset after its line end.
pub fn scan(
    body: &[u8],
    separator: u8,
    columns: &[Shape],
    quoting: Quoting,
) -> Vec<(Result<Value, Bad>, usize)> {
    let record = Shape::Structure(separator, columns.to_vec());
    let cells = Shape::Structure(separator, Vec::new());
    let field = |cut: Cut, shape: &Shape| match (&cut, shape) {
        (Cut::Token(cell), Shape::List(..) | Shape::Structure(..)) => {
            value(cut_whole(&cell.text, shape)?, shape, quoting)
        }
        _ => value(cut, shape, quoting),
    };
    let mut records = Vec::new();
    let mut cursor = Cursor::new(body);
    while cursor.at < body.len() {
        let start = cursor.at;
        let cut = cursor.cut(if quoting == Quoting::Leaf { &record } else { &cells }, b"\r\n");
        let line = &body[start..cursor.at];
        cursor.at += usize::from(body[cursor.at..].starts_with(b"\r\r\n"));
        cursor.eat(b'\r');
        cursor.eat(b'\n');
        let is_broken = std::mem::take(&mut cursor.has_broken_quotes);
        let result = match cut {
            Cut::Parts(parts) if !is_broken => assemble(parts, &record, field),
            _ => Err(Bad),
        };
        let is_only = |filler: u8| line.iter().all(|&byte| byte == filler);
        if !(is_only(b' ') || (is_only(separator) && result.is_err())) {
            records.push((result, cursor.at));
        }
    }
    records
}
