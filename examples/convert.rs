//! Validates CSV++ that has no Rust type, or turns it into JSON Lines and back, record by record.
//!
//! ```text
//! convert check orders.csv
//! convert to-json orders.csv > orders.jsonl
//! convert from-json --header "$(convert header orders.csv)" < orders.jsonl
//! ```
//!
//! Leaves become JSON strings, so `007` and `1.50` keep their spelling. JSON Lines has no header:
//! without `--header`, `from-json` works one out from the first records. It then chooses its own
//! delimiters, takes a structure that is always null for a plain, empty column, and stops with an
//! error at a field that first shows up after the header has been written.

use std::error::Error;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::process::ExitCode;

use serde_csvpp::{Reader, ReaderBuilder, Value, WriterBuilder};

const USAGE: &str = "\
usage: convert check [--spreadsheet] [FILE]      report every bad record
       convert header [--spreadsheet] [FILE]     print the header
       convert to-json [--spreadsheet] [FILE]    CSV++ to JSON Lines
       convert from-json [--header LINE] [FILE]  JSON Lines to CSV++
With no FILE, or with -, standard input is read.";

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

fn check(mut reader: Reader<impl Read>) -> Result {
    let (mut records, mut bad) = (0_u64, 0_u64);
    for record in reader.deserialize::<Value>() {
        records += 1;
        match record {
            Ok(_) => {}
            Err(error) if error.is_fatal() => return Err(error.into()),
            Err(error) => {
                bad += 1;
                report(&error);
            }
        }
    }
    if bad > 0 {
        return Err(format!("bad records: {bad} of {records}").into());
    }
    Ok(writeln!(io::stdout(), "Valid records: {records}")?)
}

fn print_header(mut reader: Reader<impl Read>) -> Result {
    let header = reader.header()?.ok_or("the input is empty")?;
    Ok(writeln!(io::stdout(), "{header}")?)
}

fn to_json(mut reader: Reader<impl Read>) -> Result {
    let mut output = BufWriter::new(io::stdout().lock());
    for record in reader.deserialize::<Value>() {
        serde_json::to_writer(&mut output, &record?)?;
        output.write_all(b"\n")?;
    }
    Ok(output.flush()?)
}

fn from_json(input: impl BufRead, settings: WriterBuilder) -> Result {
    let mut writer = settings.from_writer(io::stdout().lock());
    for record in serde_json::Deserializer::from_reader(input).into_iter::<Value>() {
        writer.serialize(&record?)?;
    }
    writer.finish().map(drop).map_err(Into::into)
}

fn open(rest: &[&str]) -> Result<BufReader<Box<dyn Read>>> {
    let input: Box<dyn Read> = match rest {
        [] | ["-"] => Box::new(io::stdin()),
        [path] => {
            Box::new(File::open(path).map_err(|error| format!("cannot open {path}: {error}"))?)
        }
        _ => return Err(format!("too many arguments\n{USAGE}").into()),
    };
    Ok(BufReader::new(input))
}

fn open_csvpp(rest: &[&str]) -> Result<Reader<impl Read>> {
    let (settings, rest) = match rest {
        ["--spreadsheet", rest @ ..] => (ReaderBuilder::spreadsheet(), rest),
        _ => (ReaderBuilder::new(), rest),
    };
    Ok(settings.from_reader(open(rest)?))
}

fn run(arguments: &[&str]) -> Result {
    match arguments {
        ["check", rest @ ..] => check(open_csvpp(rest)?),
        ["header", rest @ ..] => print_header(open_csvpp(rest)?),
        ["to-json", rest @ ..] => to_json(open_csvpp(rest)?),
        ["from-json", "--header", line, rest @ ..] => {
            from_json(open(rest)?, WriterBuilder::new().header(line.parse()?))
        }
        ["from-json", rest @ ..] => from_json(open(rest)?, WriterBuilder::new()),
        _ => Err(format!("expected a command\n{USAGE}").into()),
    }
}

fn report(error: &(dyn Error + 'static)) {
    eprintln!("error: {error}");
    if let Some(snippet) = error.downcast_ref().and_then(serde_csvpp::Error::snippet) {
        eprintln!("{snippet}");
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let Err(error) = run(&arguments) else { return ExitCode::SUCCESS };
    report(&*error);
    ExitCode::FAILURE
}
