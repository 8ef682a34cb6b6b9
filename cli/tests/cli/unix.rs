use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};

use flate2::Compression;

use crate::support::{ORDERS, Run, command, folder, read, run, run_in};

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn names(folder: &tempfile::TempDir) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string());
    let mut names: Vec<String> = names.map(Result::unwrap).collect();
    names.sort();
    names
}

#[test]
fn gzip_is_read_by_every_command() {
    let (start, end) = ORDERS.split_at(60);
    for command in ["check", "view", "types", "convert - - --to json"] {
        assert_eq!(run(command, [gzip(start), gzip(end)].concat()).ok(), run(command, ORDERS).ok());
        run(command, &gzip(ORDERS)[..40]).fails(1, "gzip");
    }
}

#[test]
fn the_extension_before_gz_is_the_format() {
    let folder = folder(&[("in.csv.gz", &gzip(ORDERS))]);
    run_in(&folder, "convert in.csv.gz out.jsonl.gz").ok();
    assert!(fs::read(folder.path().join("out.jsonl.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
    assert_eq!(run_in(&folder, "convert out.jsonl.gz").ok(), ORDERS);
}

/// The input has no end, so this also shows that the output starts before it.
#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for (arguments, record, status) in [
        ("view", "1,2\n", 0),
        ("convert --to csvpp", "1,2\n", 0),
        ("convert --to jsonl --text", "1,2\n", 0),
        ("check", "1\n", 1),
    ] {
        let mut child = command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let feeder = std::thread::spawn(move || {
            let mut chunks = std::iter::once("a,b\n".to_owned())
                .chain(std::iter::repeat_n(record.repeat(1000), 100_000));
            chunks.try_for_each(|chunk| stdin.write_all(chunk.as_bytes()))
        });
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let run = Run(child.wait_with_output().unwrap());
        assert_eq!((run.0.status.code(), &*run.stderr()), (Some(status), ""), "{arguments}");
        assert!(feeder.join().unwrap().is_err(), "{arguments} read all of its input");
    }
}

#[test]
fn a_pipe_that_is_closed_from_the_start_is_no_error() {
    for arguments in
        ["types", "check", "convert --to parquet", "convert --to json", "convert --to xlsx"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        Run::of(command(arguments).stdout(writer), ORDERS.as_bytes()).ok();
    }
}

#[test]
fn a_failed_conversion_leaves_the_output_as_it_was() {
    let bad = format!("a,b\n{}3\n", "1,2\n".repeat(50_000));
    let folder = folder(&[("in.csv", bad.as_bytes()), ("old.csv", b"old")]);
    for output in ["old.csv", "new.csv", "new.json", "new.parquet"] {
        run_in(&folder, &format!("convert in.csv {output}")).fails(1, "line 50002");
    }
    run_in(&folder, "convert in.csv absent/new.csv").fails(2, "cannot create absent/new.csv");
    assert_eq!(names(&folder), ["in.csv", "old.csv"]);
    assert_eq!(read(&folder, "old.csv"), "old");
}

#[test]
fn the_output_is_never_the_input() {
    let folder = folder(&[("in.csv", ORDERS.as_bytes())]);
    let path = folder.path().join("in.csv");
    fs::hard_link(&path, folder.path().join("link.csv")).unwrap();
    for output in ["in.csv", "./in.csv", "link.csv"] {
        run_in(&folder, &format!("convert in.csv {output}")).fails(2, "the output is the input");
    }
    let mut from_stdin = command("convert - in.csv");
    Run::of(from_stdin.current_dir(&folder).stdin(File::open(&path).unwrap()), b"")
        .fails(2, "is the input");
    for arguments in ["convert in.csv --to csv", "view in.csv", "check in.csv", "types in.csv"] {
        let append = File::options().append(true).open(&path).unwrap();
        Run::of(command(arguments).current_dir(&folder).stdout(append), b"")
            .fails(2, "is the input");
    }
    assert_eq!(read(&folder, "in.csv"), ORDERS);
}

#[test]
fn standard_input_is_read_from_where_it_stands() {
    let folder = folder(&[("in.csv", b"title\na\n1\n")]);
    let mut file = File::open(folder.path().join("in.csv")).unwrap();
    file.read_exact(&mut [0; 6]).unwrap();
    assert_eq!(Run::of(command("convert --to jsonl").stdin(file), b"").ok(), "{\"a\":1}\n");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = folder(&[("in.csv", ORDERS.as_bytes()), ("old.csv", b"old")]);
    let path = |name| folder.path().join(name);
    let mode = |name| fs::metadata(path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(path("old.csv"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old.csv", path("link.csv")).unwrap();
    run_in(&folder, "convert in.csv link.csv").ok();
    run_in(&folder, "convert in.csv new.csv").ok();
    assert_eq!((&*read(&folder, "old.csv"), mode("old.csv")), (ORDERS, 0o640));
    assert_eq!(mode("new.csv"), mode("in.csv"));
    assert!(path("link.csv").is_symlink());
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_is_written_to_and_not_replaced() {
    assert_eq!(run("convert - /dev/stdout --to csv", ORDERS).ok(), ORDERS);
    for format in ["csv", "json", "parquet", "xlsx"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        Run::of(command(&format!("convert --to {format}")).stdout(full), ORDERS.as_bytes())
            .fails(2, "No space");
    }
}

/// Runs `script` in a shell that has the command as `$0`.
#[cfg(unix)]
fn shell(folder: &tempfile::TempDir, script: &str) -> std::process::Command {
    use std::process::Stdio;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_csvpp")]).current_dir(folder);
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell
}

/// Sends a signal to a conversion that is at work, and gives the files that are left.
#[cfg(unix)]
fn files_after(signal: &str, setup: &str, is_ignored: bool) -> Vec<String> {
    let folder = folder(&[]);
    let script = format!("{setup} exec \"$0\" convert - out.csv --rejects bad.txt");
    let mut child = shell(&folder, &script).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds, so the command is at work when this returns.
    let records = "a\n".repeat(200_000);
    stdin.write_all(records.as_bytes()).unwrap();
    assert_eq!(names(&folder).len(), 2);
    Run::of(&mut shell(&folder, &format!("kill -{signal} {}", child.id())), b"").ok();
    if is_ignored {
        stdin.write_all(records.as_bytes()).unwrap();
        drop(stdin);
    }
    assert_eq!(child.wait().unwrap().code(), is_ignored.then_some(0));
    names(&folder)
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_no_file() {
    assert_eq!(files_after("TERM", "", false), [""; 0]);
    // Under `nohup` the tests themselves ignore it, and no shell can undo that.
    if Run::of(&mut shell(&folder(&[]), "kill -HUP $$"), b"").0.status.code().is_none() {
        assert_eq!(files_after("HUP", "", false), [""; 0]);
    }
}

#[cfg(unix)]
#[test]
fn a_signal_that_is_ignored_stays_so() {
    for signal in ["INT", "HUP"] {
        let setup = format!("trap '' {signal};");
        assert_eq!(files_after(signal, &setup, true), ["bad.txt", "out.csv"]);
    }
}

#[cfg(unix)]
#[test]
fn a_descriptor_is_written_at_the_offset_that_the_shell_has() {
    let folder = folder(&[("in.csv", b"a\n1\n")]);
    for (path, number) in [("/dev/stdout", 1), ("/dev/fd/1", 1), ("/dev/fd/7", 7)] {
        let convert = format!("\"$0\" convert in.csv {path} --to csv");
        let script = format!("{{ echo x >&{number}; {convert}; echo y >&{number}; }} {number}>out");
        Run::of(&mut shell(&folder, &script), b"").ok();
        assert_eq!(read(&folder, "out"), "x\na\n1\ny\n");
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_no_file_gets_its_file() {
    let folder = folder(&[("in.csv", ORDERS.as_bytes())]);
    let link = |target, name| std::os::unix::fs::symlink(target, folder.path().join(name)).unwrap();
    link("second.csv", "first.csv");
    link("target.csv", "second.csv");
    run_in(&folder, "convert in.csv first.csv").ok();
    assert_eq!(read(&folder, "target.csv"), ORDERS);
    assert!(folder.path().join("first.csv").is_symlink());
    link("loop.csv", "loop.csv");
    run_in(&folder, "convert in.csv loop.csv").fails(2, "symbolic links");
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = folder(&[("in.csv", ORDERS.as_bytes()), ("old.csv", b"old")]);
    let mut permissions = fs::metadata(folder.path().join("old.csv")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path().join("old.csv"), permissions).unwrap();
    run_in(&folder, "convert in.csv old.csv").fails(2, "read-only");
    assert_eq!(read(&folder, "old.csv"), "old");
}

#[test]
fn gzip_may_be_padded_with_zeros_and_with_nothing_else() {
    let (start, end) = ORDERS.split_at(60);
    let padded = [gzip(start), vec![0; 3], gzip(end), vec![0; 100_000]].concat();
    assert_eq!(run("convert --to csv", &padded).ok(), ORDERS);
    run("convert --to csv", [padded, b"trailing text".to_vec()].concat()).fails(1, "gzip");
}

#[test]
fn parquet_is_gzipped_inside_and_read_either_way() {
    let folder = folder(&[("in.csv", ORDERS.as_bytes())]);
    run_in(&folder, "convert in.csv out.parquet.gz").ok();
    let parquet = fs::read(folder.path().join("out.parquet.gz")).unwrap();
    assert!(parquet.starts_with(b"PAR1"));
    assert_eq!(run_in(&folder, "convert out.parquet.gz").ok(), ORDERS);
    fs::write(folder.path().join("whole.parquet.gz"), gzip(parquet)).unwrap();
    assert_eq!(run_in(&folder, "convert whole.parquet.gz").ok(), ORDERS);
}
