use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

pub const ORDERS: &str = "id,zip,tags[~],geo^(lat^lon),items[~]^(sku^qty)\n\
                          1,02101,gift~\"a, b\",1.5^2,A-1^2~B-7^10\n\
                          2,90210,,,\n";

/// The command with these arguments, which are split at spaces.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_csvpp"));
    command.args(arguments.split_whitespace()).env_remove("COLUMNS").env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Run::of(&mut command(arguments), input.as_ref())
}

pub fn run_in(folder: impl AsRef<Path>, arguments: &str) -> Run {
    Run::of(command(arguments).current_dir(folder), b"")
}

pub struct Run(pub Output);

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command.spawn().unwrap();
        let stdin = child.stdin.take();
        std::thread::scope(|scope| {
            // The command may stop before it has read everything.
            scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
            Self(child.wait_with_output().unwrap())
        })
    }

    pub fn stdout(&self) -> String {
        String::from_utf8_lossy(&self.0.stdout).into_owned()
    }

    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.0.stderr).into_owned()
    }

    /// The output of a run that succeeded, and had nothing but notes to say.
    #[track_caller]
    pub fn ok(&self) -> String {
        self.notes();
        self.stdout()
    }

    /// The notes of a run that succeeded.
    #[track_caller]
    pub fn notes(&self) -> Vec<String> {
        let said = self.stderr();
        let notes = said.lines().map(|line| line.strip_prefix("note: ").map(str::to_owned));
        let notes = notes.collect::<Option<_>>().filter(|_| self.0.status.success());
        notes.unwrap_or_else(|| panic!("{}: {said}{}", self.0.status, self.stdout()))
    }

    /// All that a run printed which ended with `status` and said `words`.
    #[track_caller]
    pub fn fails(&self, status: i32, words: &str) -> String {
        let all = self.stdout() + &self.stderr();
        assert_eq!(self.0.status.code(), Some(status), "{all}");
        assert!(all.contains(words), "no `{words}` in: {all}");
        for rust in
            ["::", "Builder", "`Option", "`Some", "`Value", "`Vec", "#[serde", "()`", "(true)"]
        {
            assert!(!all.contains(rust), "Rust has reached the user: {all}");
        }
        all
    }
}

/// A new folder with these files.
pub fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    folder
}

pub fn read(folder: impl AsRef<Path>, name: &str) -> String {
    std::fs::read_to_string(folder.as_ref().join(name)).unwrap()
}

/// A header of `count` names, and a record of as many numbers.
pub fn wide_file(count: usize) -> String {
    let row = |prefix| (0..count).map(|n| format!("{prefix}{n}")).collect::<Vec<_>>().join(",");
    format!("{}\n{}\n", row("c"), row(""))
}
