//! The text that a spreadsheet takes for a number, date, time, boolean or error.
//!
//! Programs and locales differ, so this errs on the safe side: it takes anything that has a digit
//! and otherwise only the signs and words of numbers and dates. `Dec 5` and `(1,5 %)` are such
//! text; `12 Main Street` and `SKU-1` are not.

/// Months and weekdays in English, German, French, Spanish, Italian, Portuguese and Dutch. Their
/// first three or more letters count too. There is a space before each word.
const DATE_WORDS: &str = " \
    january february march april may june july august september october november december \
    monday tuesday wednesday thursday friday saturday sunday \
    januar jänner februar märz mrz mai juni juli oktober dezember \
    montag dienstag mittwoch donnerstag freitag samstag sonntag vorm nachm \
    janvier février mars avril juin juillet août septembre octobre novembre décembre \
    lundi mardi mercredi jeudi vendredi samedi dimanche \
    enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre \
    lunes martes miércoles jueves viernes sábado domingo \
    gennaio febbraio aprile maggio giugno luglio settembre ottobre dicembre \
    janeiro fevereiro março maio junho julho setembro outubro novembro dezembro \
    lunedì martedì mercoledì giovedì venerdì sabato domenica \
    segunda terça quarta quinta sexta feira \
    januari februari maart mrt mei augustus \
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag";

const BOOLEANS: [&str; 12] = [
    "true",
    "false",
    "wahr",
    "falsch",
    "vrai",
    "faux",
    "verdadero",
    "falso",
    "vero",
    "verdadeiro",
    "waar",
    "onwaar",
];

const ERRORS: [&str; 7] = ["#n/a", "#div/0!", "#name?", "#null!", "#num!", "#ref!", "#value!"];

/// The signs beyond ASCII that numbers and dates have.
const SIGNS: &str = "€£¥￥¢₹₩₽₺₪₫₱₴฿−–’％．，：／（）＄年月日時分秒";

/// The first three letters of all those words, for a test with one look-up. The first two letters
/// pick a row, and the third a bit in it. A letter counts by its low five bits, which ignores case.
static WORD_STARTS: [u32; 1024] = {
    const LETTERS: u32 = ((1 << 26) - 1) << 1;
    let (mut table, mut row) = ([u32::MAX; 1024], 0);
    while row < table.len() {
        if LETTERS >> (row / 32) & LETTERS >> (row % 32) & 1 == 1 {
            table[row] = !LETTERS;
        }
        row += 1;
    }
    add_starts(&mut table, DATE_WORDS.as_bytes());
    let mut index = 0;
    while index < BOOLEANS.len() {
        add_starts(&mut table, BOOLEANS[index].as_bytes());
        index += 1;
    }
    table
};

const fn add_starts(table: &mut [u32; 1024], words: &[u8]) {
    let mut at = 0;
    while at + 2 < words.len() {
        if at == 0 || words[at - 1] == b' ' {
            table[table_row(words[at], words[at + 1])] |= 1 << (words[at + 2] & 31);
        }
        at += 1;
    }
}

#[inline(always)]
const fn table_row(first: u8, second: u8) -> usize {
    (first as usize & 31) << 5 | second as usize & 31
}

/// Whether the text starts with three ASCII letters that none of the words starts with.
#[inline(always)]
pub(super) fn starts_with_other_word(text: &[u8]) -> bool {
    let &[a, b, c, ..] = text else { return false };
    // Of the bytes from `@` to DEL, those that are no letters have their bits set in the table.
    let may_be_letters = u32::from_le_bytes([a, b, c, 0]) & 0xC0_C0C0 == 0x40_4040;
    may_be_letters & (WORD_STARTS[table_row(a, b)] >> (c & 31) & 1 == 0)
}

/// A quick test for text such as `12 Main Street` and `1.5^2`, which is never converted.
#[inline]
pub(super) fn is_number_and_other_text(text: &[u8]) -> bool {
    let is_numeric = |byte: &&u8| matches!(byte, b'0'..=b'9' | b' ' | b'.');
    let rest = &text[text.iter().take_while(is_numeric).count()..];
    text[0].is_ascii_digit() && (matches!(rest, [b'^' | b'~', ..]) || starts_with_other_word(rest))
}

/// The characters of UTF-8 text, at no cost for those that are not looked at.
pub(super) fn chars(mut text: &[u8]) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let c = first_char(text)?;
        text = &text[c.len_utf8()..];
        Some(c)
    })
}

#[inline(never)]
fn first_char(text: &[u8]) -> Option<char> {
    match *text.first()? {
        byte @ ..0x80 => Some(byte.into()),
        _ => text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next(),
    }
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || (!c.is_ascii() && c.is_alphabetic() && !SIGNS.contains(c))
}

fn is_among(words: &[&str], word: &[u8]) -> bool {
    words.iter().any(|it| it.as_bytes().eq_ignore_ascii_case(word))
}

pub(super) fn is_converted(cell: &[u8]) -> bool {
    match cell.trim_ascii() {
        word @ [b'#', ..] => is_among(&ERRORS, word),
        // A code such as `N1 2AB`. No date starts with one letter.
        [first, b'0'..=b'9', ..] if first.is_ascii_alphabetic() => false,
        word if word.iter().all(u8::is_ascii_alphabetic) => {
            word.len() > 3 && is_among(&BOOLEANS, word)
        }
        _ => is_number_or_date(cell),
    }
}

fn is_number_or_date(cell: &[u8]) -> bool {
    let (mut rest, mut has_digit, mut words) = (cell, false, [&cell[..0]; 4]);
    let mut count = 0;
    while let Some(c) = first_char(rest) {
        let mut length = c.len_utf8();
        match c {
            '0'..='9' => has_digit = true,
            ' ' | '.' | ',' | ':' | '/' | '-' | '+' | '(' | ')' | '%' | '$' | '\'' | '\0' => {}
            _ if starts_with_other_word(rest) => return false,
            _ if is_letter(c) => {
                length = chars(rest).take_while(|&c| is_letter(c)).map(char::len_utf8).sum();
                let (word, before) = (&rest[..length], &cell[..cell.len() - rest.len()]);
                let is_weekday = is_short_weekday(word) && (before.is_empty() || count > 0);
                if length > 2 && count < words.len() {
                    (words[count], count) = (word, count + 1);
                } else if !(is_weekday
                    || rest.starts_with(b"R$")
                    || (has_digit && is_joint(word, before)))
                {
                    return false;
                }
            }
            _ if c.is_ascii() => return false,
            _ if c.is_numeric() => has_digit = true,
            _ if c.is_whitespace() || SIGNS.contains(c) => {}
            _ => return false,
        }
        rest = &rest[length..];
    }
    // Looking words up is the slow part, so it comes last.
    has_digit && words[..count].iter().all(|word| is_date_word(word))
}

/// A word after digits: the `e` of `1e5`, the `T` of a timestamp, the `p` of `9 p` or the `de` of
/// `5 de mayo`.
fn is_joint(word: &[u8], before: &[u8]) -> bool {
    let is_apart = !before.last().is_some_and(u8::is_ascii_digit);
    is_among(&["e", "t", "m", "am", "pm", "de"], word) || (is_apart && is_among(&["a", "p"], word))
}

/// German and Dutch shorten weekdays to two letters.
fn is_short_weekday(word: &[u8]) -> bool {
    is_among(&["mo", "di", "mi", "do", "fr", "sa", "so", "ma", "wo", "vr", "za", "zo"], word)
}

fn is_date_word(word: &[u8]) -> bool {
    let word = String::from_utf8_lossy(word).to_lowercase();
    DATE_WORDS.contains(&format!(" {word}"))
}

/// Whether the cell is a date, or a date with a time, that a spreadsheet saves as it was given:
/// `2024-03-05`, `2024-03-05T10:00:00`, and with a zone any fraction of a second.
pub(super) fn is_iso_date(cell: &[u8]) -> bool {
    /// The rest of the text, if it starts like the pattern. A digit there is the highest allowed.
    fn after<'t>(text: &'t [u8], pattern: &[u8]) -> Option<&'t [u8]> {
        let (start, rest) = text.split_at_checked(pattern.len())?;
        let fits = |(&byte, &most): (&u8, &u8)| match most {
            b'0'..=b'9' => (b'0'..=most).contains(&byte),
            _ => byte == most,
        };
        start.iter().zip(pattern).all(fits).then_some(rest)
    }
    let time = match after(cell, b"9999-19-39") {
        Some([]) => return true,
        Some([b'T' | b' ', time @ ..]) if time < &b"24"[..] => time,
        _ => return false,
    };
    let Some(rest) = after(time, b"29:59:59") else { return false };
    let fraction = rest.iter().take_while(|&&byte| byte == b'.' || byte.is_ascii_digit()).count();
    match &rest[fraction..] {
        [] => fraction == 0,
        [b'+' | b'-', offset @ ..] => after(offset, b"29:59") == Some(&[]),
        zone => zone == b"Z",
    }
}
