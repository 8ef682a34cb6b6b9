//! One value, from its bytes to a record of objects and lists.

use jiter::{Jiter, JiterError, Peek};

use crate::model::{Kind, Node, Record};

/// Deeper than a header can go, and shallow enough for the stack.
pub const MOST_LEVELS: usize = 64;

/// Why the end of a value could not be found.
pub enum Fault {
    Syntax(JiterError),
    TooDeep,
}

impl From<JiterError> for Fault {
    fn from(error: JiterError) -> Self {
        Self::Syntax(error)
    }
}

pub struct Parsed {
    pub node: Node,
    /// A key that an object has twice. Keeping only one of its values would lose the other.
    pub repeated_key: Option<String>,
}

pub fn parse(json: &mut Jiter<'_>, record: &mut Record) -> Result<Parsed, Fault> {
    record.clear();
    let first = json.peek()?;
    let mut parser = Parser { json, record, repeated_key: None };
    let node = parser.value(first, 0)?;
    Ok(Parsed { node, repeated_key: parser.repeated_key })
}

struct Parser<'a, 'j> {
    json: &'a mut Jiter<'j>,
    record: &'a mut Record,
    repeated_key: Option<String>,
}

impl Parser<'_, '_> {
    #[inline]
    fn value(&mut self, first: Peek, level: usize) -> Result<Node, Fault> {
        Ok(match first {
            Peek::String => self.record.leaf(Kind::Text, self.json.known_str()?),
            Peek::Array | Peek::Object if level == MOST_LEVELS => return Err(Fault::TooDeep),
            Peek::Array => self.array(level + 1)?,
            Peek::Object => self.object(level + 1)?,
            Peek::Null => self.json.known_null().map(|()| Node::NULL)?,
            Peek::True | Peek::False => {
                let word = if self.json.known_bool(first)? { "true" } else { "false" };
                self.record.leaf(Kind::Bool, word)
            }
            _ => {
                let digits = self.json.known_number_bytes(first)?;
                self.record.leaf(Kind::Number, str::from_utf8(digits).expect("a number is ASCII"))
            }
        })
    }

    fn array(&mut self, level: usize) -> Result<Node, Fault> {
        let open = self.record.open();
        let mut next = self.json.known_array()?;
        while let Some(first) = next {
            let item = self.value(first, level)?;
            self.record.push(item);
            next = self.json.array_step()?;
        }
        Ok(self.record.close(open, Kind::List))
    }

    fn object(&mut self, level: usize) -> Result<Node, Fault> {
        let open = self.record.open();
        // Each key sets one bit. Only if two set the same do the keys have to be compared.
        let (mut bits, mut may_repeat) = (0_u128, false);
        let mut next = self.json.known_object()?;
        while let Some(key) = next {
            let bit = 1 << (quick_hash(key) % 127);
            may_repeat |= bits & bit != 0;
            bits |= bit;
            let key = self.record.leaf(Kind::Text, key);
            self.record.push(key);
            let first = self.json.peek()?;
            let value = self.value(first, level)?;
            self.record.push(value);
            next = self.json.next_key()?;
        }
        let object = self.record.close(open, Kind::Object);
        if may_repeat && self.repeated_key.is_none() {
            let mut keys: Vec<&str> =
                self.record.get(object).entries().map(|(key, _)| key).collect();
            keys.sort_unstable_by_key(|key| (key.len(), *key));
            self.repeated_key =
                keys.windows(2).find(|two| two[0] == two[1]).map(|two| two[0].into());
        }
        Ok(object)
    }
}

#[inline]
fn quick_hash(key: &str) -> usize {
    let byte = |byte: Option<u8>| usize::from(byte.unwrap_or(0));
    key.len() * 37 + byte(key.bytes().next()) * 11 + byte(key.bytes().next_back())
}
