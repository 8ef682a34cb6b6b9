use fastrand::Rng;

use super::model::{Data, Shape};

pub fn record_shape(random: &mut Rng, depth: usize, is_buffered: bool) -> Shape {
    // The first field goes all the way down. It is never a unit, so that there is a column.
    let first = if depth == 0 { Shape::Text } else { shape(random, depth, is_buffered) };
    let others: Vec<Shape> =
        (0..random.usize(0..4)).map(|_| shallow(random, depth, is_buffered)).collect();
    Shape::Struct([vec![first], others].concat())
}

fn shallow(random: &mut Rng, depth: usize, is_buffered: bool) -> Shape {
    let depth = random.usize(0..=depth.min(2));
    shape(random, depth, is_buffered)
}

fn shape(random: &mut Rng, depth: usize, is_buffered: bool) -> Shape {
    let Some(depth) = depth.checked_sub(1) else {
        // Serde's buffer has no 128-bit integers.
        let wide = if is_buffered { Shape::Integer } else { Shape::Wide };
        let scalars = [
            Shape::Text,
            Shape::Text,
            Shape::Text,
            Shape::Integer,
            wide,
            Shape::Float,
            Shape::Bool,
            Shape::Char,
            Shape::Bytes,
            Shape::Unit,
        ];
        return scalars[random.usize(..scalars.len())].clone();
    };
    let deep = shape(random, depth, is_buffered);
    let mut parts: Vec<Shape> =
        (0..random.usize(0..3)).map(|_| shallow(random, depth, is_buffered)).collect();
    parts.insert(random.usize(..=parts.len()), deep.clone());
    match random.u8(..8) {
        0 | 1 => Shape::List(Box::new(deep)),
        2 | 3 => Shape::Option(Box::new(deep)),
        4 => Shape::Map(Box::new([shape(random, 0, is_buffered), deep])),
        5 => Shape::Tuple(parts),
        6 => Shape::Struct(parts),
        _ => Shape::Enum(parts),
    }
}

fn text(random: &mut Rng) -> String {
    const PIECES: [&str; 30] = [
        "\"",
        "\"",
        "\"\"",
        ",",
        ";",
        "\t",
        "~",
        "^",
        ":",
        "|",
        "$",
        "\n",
        "\r",
        "\r\n",
        " ",
        "#",
        "=",
        "-",
        "'",
        "a",
        "é",
        "字",
        "0",
        "7",
        "1.5",
        "true",
        "[",
        ")",
        "\u{feff}",
        "a text that is long enough to cross the blocks of the scanner",
    ];
    (0..random.usize(0..4)).map(|_| PIECES[random.usize(..PIECES.len())]).collect()
}

pub fn data(random: &mut Rng, shape: &Shape) -> Data {
    let count = [0, 1, 1, 2, 2][random.usize(..5)];
    match shape {
        Shape::Unit => Data::Unit,
        Shape::Bool => Data::Bool(random.bool()),
        Shape::Integer => {
            Data::Integer(if random.bool() { 7 } else { random.i64(..) >> random.u32(..64) })
        }
        Shape::Wide => Data::Wide(random.u128(..)),
        Shape::Float => {
            Data::Float([1.5, -0.25, 7.0, 1e300, f64::INFINITY, random.f64()][random.usize(..6)])
        }
        Shape::Char => Data::Char(text(random).chars().next().unwrap_or('x')),
        Shape::Text => Data::Text(text(random)),
        Shape::Bytes => Data::Bytes((0..count).map(|_| random.u8(..)).collect()),
        Shape::Option(_) if count == 0 => Data::None,
        Shape::Option(inner) => Data::Some(Box::new(data(random, inner))),
        Shape::List(item) => Data::List((0..count).map(|_| data(random, item)).collect()),
        Shape::Map(entry) => Data::Map(
            (0..count).map(|_| [data(random, &entry[0]), data(random, &entry[1])]).collect(),
        ),
        Shape::Tuple(parts) => Data::Tuple(parts.iter().map(|part| data(random, part)).collect()),
        Shape::Struct(parts) => Data::Struct(parts.iter().map(|part| data(random, part)).collect()),
        Shape::Enum(variants) => {
            let index = random.usize(..=variants.len());
            Data::Variant(index, variants.get(index).map(|variant| Box::new(data(random, variant))))
        }
    }
}
