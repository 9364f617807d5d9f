//! Running the real binary in a scratch folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use recapture_io::Example;

pub const BINARY: &str = env!("CARGO_BIN_EXE_recapture");

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

#[derive(Debug, Default)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A scratch folder that holds `examples/`.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folder.path("examples")).unwrap();
        for example in Example::ALL {
            folder.write(&format!("examples/{}.csv", example.name), example.csv);
        }
        fs::create_dir(folder.path("examples/programme")).unwrap();
        for part in Example::parts() {
            folder.write(&format!("examples/programme/{}.csv", part.name), part.csv);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a line of `recapture` commands joined by `|`, perhaps ending in `> file`.
    pub fn run(&self, line: &str) -> Run {
        let words = shlex::split(line).unwrap_or_else(|| panic!("bad quoting: {line}"));
        let (words, file) = match &words[..] {
            [words @ .., arrow, file] if arrow == ">" => (words, Some(file)),
            words => (words, None),
        };
        let mut run = Run::default();
        for command in words.split(|word| word == "|") {
            assert_eq!(command[0], "recapture", "{line}");
            assert_eq!(run.status, 0, "{line}: {}", run.stderr);
            run = self.one(&command[1..], run.stdout);
        }
        if let Some(file) = file {
            self.write(file, &std::mem::take(&mut run.stdout));
        }
        run
    }

    fn one(&self, arguments: &[String], stdin: String) -> Run {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.0.path());
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut pipe = child.stdin.take().unwrap();
        std::thread::spawn(move || pipe.write_all(stdin.as_bytes()));
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// What a line prints, which must succeed.
    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        let run = self.run(line);
        assert_eq!(run.status, 0, "{line}: {}", run.stderr);
        run.stdout
    }
}
