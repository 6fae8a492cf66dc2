//! Where a disk's channel is.

use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

pub(super) const SOCKET: &str = "socket";

/// The longest path that every Unix takes as a socket's address.
const LONGEST_ADDRESS: usize = 100;

/// The folder of the channel of an existing disk, by whatever link the disk is named.
pub(super) fn folder(disk: &Path) -> io::Result<PathBuf> {
    Ok(disk.canonicalize()?.with_added_extension("channel"))
}

/// Calls `bind_or_connect` with a path to the socket in `folder` that is short enough for it.
pub(super) fn with_socket<T>(
    folder: &Path,
    bind_or_connect: impl FnOnce(PathBuf) -> io::Result<T>,
) -> io::Result<T> {
    let direct = folder.join(SOCKET);
    if direct.as_os_str().len() <= LONGEST_ADDRESS {
        return bind_or_connect(direct);
    }
    // Not the folder that TMPDIR names, whose path may be too long as well.
    let detour = tempfile::tempdir_in("/tmp")?;
    let link = detour.path().join("channel");
    symlink(folder, &link)?;
    bind_or_connect(link.join(SOCKET))
}
