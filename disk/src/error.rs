//! Why a disk operation was refused or failed.

use serde::{Deserialize, Serialize};

use crate::FileName;

/// What the operations of this crate return.
pub type Result<T = ()> = std::result::Result<T, DiskError>;

/// Why a disk operation was refused or failed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[non_exhaustive]
pub enum DiskError {
    /// No file has this name.
    #[error("{0} is not on disk")]
    NotOnDisk(FileName),
    /// A file already has this name.
    #[error("{0} is already on disk")]
    Duplicate(FileName),
    /// The file's security class forbids it.
    #[error("{0} is secured against this user")]
    InvalidUser(FileName),
    /// A write lies beyond the file's last row.
    #[error("{0} is full")]
    FileFull(FileName),
    /// No free stretch of disk has this many segments.
    #[error("the disk has no room for {0} more segments")]
    NoUserDisk(u64),
    /// The directory has no free slot.
    #[error("the disk's directory is full")]
    DirectoryFull,
    /// A name, a size or some text cannot be used, for this reason.
    #[error("{0}")]
    Invalid(String),
    /// Another process has the image at this path open.
    #[error("the disk {0} is in use by another b5500")]
    InUse(String),
    /// An image, a tape or a file is not what it should be, in this way.
    #[error("{0}")]
    Damaged(String),
    /// The host failed, in this way.
    #[error("{0}")]
    Host(String),
}
