//! `b5500 disk`, as a user at the host's shell would use it.

use std::fs;
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// A host directory, with the disk image `the.disk` in it.
struct Folder(TempDir);

impl Folder {
    fn with_text(text: &str) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        fs::write(folder.0.path().join("pay-data.txt"), text).unwrap();
        folder
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_b5500"));
        command.current_dir(self.0.path()).env("B5500_DISK", "the.disk");
        command.arg("disk").args(arguments.split(' '));
        command
    }

    #[track_caller]
    fn succeeds(&self, arguments: &str) -> String {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, reason: &str) {
        let Output { status, stderr, .. } = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&stderr);
        assert!(status.code() == Some(2) && message.contains(reason), "{status}: {message}");
    }
}

#[test]
fn import_then_export_returns_the_same_text() {
    let text = format!("  X ~ Y|2 {{ 3\n\n{}\n?END\n", "LONG,".repeat(40));
    let folder = Folder::with_text(&text);
    assert_eq!(folder.succeeds("import pay-data.txt"), "PAY/DATA: 4 records of 25 words\n");
    assert_eq!(folder.succeeds("export pay/data"), text);
    assert!(folder.succeeds("export pay/data --glyphs").starts_with("  X ← Y×2 ≤ 3\n"));
    assert!(folder.succeeds("check").contains("is clean: 1 file"));
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::with_text("ONE\nTWO AND MORE\n");
    folder.refuses("import absent.txt A/B", "cannot read absent.txt");
    folder.refuses("import pay-data.txt --record 1", "line 2, column 9");
    folder.refuses("export A/B", "A/B is not on disk");
    folder.refuses("list --disk pay-data.txt", "pay-data.txt is not a B5500 disk image");
    folder.succeeds("import pay-data.txt");
    folder.refuses("import pay-data.txt", "--replace");
    folder.refuses("export PAY/DATA the.disk", "the disk itself");
}

#[test]
fn files_obey_their_class_and_keep_it_through_a_dump() {
    let folder = Folder::with_text("SECRET\n");
    folder.succeeds("import pay-data.txt --user SMITH");
    folder.refuses("export PAY/DATA", "secured");
    folder.succeeds("secure unlock PAY/DATA --user SMITH");
    folder.succeeds("rename PAY/= OLD/= --operator");
    folder.succeeds("dump all.bcd.gz");
    folder.succeeds("restore all.bcd.gz --disk new.disk");
    assert_eq!(folder.succeeds("export OLD/DATA --disk new.disk"), "SECRET\n");
    folder.refuses("remove =/= --disk new.disk", "secured");
    assert_eq!(folder.succeeds("remove =/= --disk new.disk --user SMITH"), "OLD/DATA removed\n");
}

#[test]
fn commands_side_by_side_take_turns() {
    let folder = Folder::with_text("A CARD\n");
    let start = |number| {
        folder
            .command(&format!("import pay-data.txt F/{number}"))
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    for mut child in [1, 2, 3, 4].map(start) {
        assert!(child.wait().unwrap().success());
    }
    assert!(folder.succeeds("list").contains("4 files"));
}
