//! The host file: reopening it, and refusing what is not a sound image.

use std::fs;
use std::io::Read;

use b5500_disk::{B475, Change, DiskError, FileStore, FileType, Pattern, Security};

use crate::{name, save_lines};

fn sample() -> Vec<u8> {
    let mut image = Vec::new();
    let packed = &include_bytes!("../samples/version-1.disk.gz")[..];
    flate2::read::GzDecoder::new(packed).read_to_end(&mut image).unwrap();
    image
}

/// What `look` makes of opening an image, which must be left as it was.
fn open<T>(image: &[u8], look: impl FnOnce(Result<B475, DiskError>) -> T) -> T {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("the.disk");
    fs::write(&path, image).unwrap();
    let seen = look(B475::open_checked(&path));
    assert!(fs::read(&path).unwrap() == image, "the image was changed");
    seen
}

#[track_caller]
fn refused(image: &[u8], reason: &str) {
    let message = open(image, |disk| disk.err().expect("a refusal").to_string());
    assert!(message.contains("the.disk") && message.contains(reason), "{message}");
}

#[test]
fn an_image_of_version_1_opens() {
    open(&sample(), |disk| {
        let (disk, file) = (disk.unwrap(), name("SAMPLE/TEXT"));
        assert_eq!(disk.read_lines(file).unwrap(), ["A SAMPLE ~ | { } !", "OF TWO CARDS"]);
        let header = disk.header(file).unwrap().unwrap();
        let expected = ("SMITH".parse().ok(), Security::Information, FileType::Seq);
        assert_eq!((header.owner, header.security, header.file_type), expected);
    });
}

#[test]
fn foreign_newer_truncated_and_damaged_images_are_refused_untouched() {
    let image = sample();
    refused(b"Dear diary", "is not a B5500 disk image");
    refused(b"B5500 B475 disk image, version 2\n", "version 2");
    for length in [40, 4096, 4200, image.len() / 2, image.len() - 4096, image.len() - 1] {
        refused(&image[..length], "truncated or damaged");
    }
    let mut scribbled = image.clone();
    scribbled[8192..].iter_mut().step_by(61).for_each(|byte| *byte ^= 0x55);
    refused(&scribbled, "truncated or damaged");
}

#[test]
fn a_disk_is_for_one_process_and_keeps_its_directory() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("the.disk");
    let disk = B475::open(&path).unwrap();
    assert!(matches!(B475::open(&path), Err(DiskError::InUse(_))));
    (0..40).for_each(|number| {
        save_lines(&disk, &format!("F/{number}"), "SMITH", &[&number.to_string()])
    });
    let mut header = disk.header(name("F/3")).unwrap().unwrap();
    (header.security, header.save_days) = (Security::Private(name("F/4")), 30);
    disk.commit(vec![
        Change::Remove(name("F/17")),
        Change::SetHeader { name: name("F/3"), header },
    ])
    .unwrap();
    let before = disk.list(Pattern::ALL).unwrap();
    drop(disk);

    let disk = B475::open(&path).unwrap();
    assert_eq!(disk.list(Pattern::ALL).unwrap(), before);
    save_lines(&disk, "F/NEW", "SMITH", &["NEW"]);
    assert_eq!(disk.read_lines(name("F/39")).unwrap(), ["39"]);
}
