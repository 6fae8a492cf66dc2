//! The disk's directory, laid out for a teletype.

use b5500_disk::{FileKind, FileName, Header, Security};

/// A heading, a line for each file under the name that `title` gives it, and the totals.
pub(crate) fn table(
    files: &[(FileName, Header)],
    title: impl Fn(FileName) -> String,
) -> Vec<String> {
    if files.is_empty() {
        return vec![" NO FILES.".to_owned()];
    }
    let line = |(name, header): &(FileName, Header)| {
        let Header { records, segments, created, .. } = *header;
        let kind = if header.kind == FileKind::Data { header.file_type.as_str() } else { "CODE" };
        let owner = header.owner.map(|owner| owner.to_string()).unwrap_or_default();
        let name = title(*name);
        format!(
            "{name:15} {kind:7} {records:7} {segments:6} {created:10} {owner:7} {}",
            class(header)
        )
    };
    let heading = "NAME            TYPE       RECS   SEGS CREATED    OWNER   SECURITY".to_owned();
    let segments: u64 = files.iter().map(|(_, header)| header.segments).sum();
    let plural = if files.len() == 1 { "" } else { "S" };
    let totals = format!(" {} FILE{plural}, {segments} SEGMENTS.", files.len());
    [heading].into_iter().chain(files.iter().map(line)).chain([totals]).collect()
}

fn class(header: &Header) -> String {
    match header.security {
        Security::System => "SYSTEM".to_owned(),
        _ if header.owner.is_none() => "FREE".to_owned(),
        Security::Information => "UNLOCKED".to_owned(),
        Security::Public => "PUBLIC".to_owned(),
        Security::Private(guard) => format!("GUARD {}", guard.mfid),
        _ => "LOCKED".to_owned(),
    }
}
