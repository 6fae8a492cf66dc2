//! The host's side of the system: everything that has a socket, a thread or a real clock.

pub mod channel;
pub mod driver;
pub mod recording;
pub mod server;

use std::path::{Path, PathBuf};

/// `STEM.EXTENSION` in `folder`, or else the first of `STEM-2.EXTENSION` and so on that is free.
pub fn unused_path(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    let numbered = (2u64..).map(|number| format!("{stem}-{number}.{extension}"));
    let mut paths = std::iter::once(format!("{stem}.{extension}"))
        .chain(numbered)
        .map(|name| folder.join(name));
    paths.find(|path| path.symlink_metadata().is_err()).expect("a folder holds only so many files")
}
