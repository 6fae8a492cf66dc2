//! The security classes.

use b5500_disk::{
    Access, B475, Change, DiskError, FileStore, Header, NewFile, Requester, Security,
};

use crate::{TODAY, name, save_lines};

fn user(code: &str) -> Requester {
    Requester::User(code.parse().unwrap())
}

fn disk_with(security: Security) -> (B475, Header) {
    let disk = B475::scratch();
    save_lines(&disk, "A/B", "OWNER", &["SECRET"]);
    save_lines(&disk, "A/GUARD", "OWNER", &["READER", "WRITER WRITE"]);
    let mut header = disk.header(name("A/B")).unwrap().unwrap();
    header.security = security;
    (disk, header)
}

#[test]
fn each_class_grants_what_it_should() {
    use Access::{None, Owner, Read, Write};
    let askers =
        [user("OWNER"), user("READER"), user("WRITER"), Requester::Anonymous, Requester::Operator];
    for (security, granted) in [
        (Security::SoleUser, [Owner, None, None, None, Owner]),
        (Security::Information, [Owner, Read, Read, Read, Owner]),
        (Security::Public, [Owner, Write, Write, Write, Owner]),
        (Security::Private(name("A/GUARD")), [Owner, Read, Write, None, Owner]),
        (Security::Private(name("A/GONE")), [Owner, None, None, None, Owner]),
        (Security::System, [None; 5]),
    ] {
        let (disk, header) = disk_with(security);
        assert_eq!(askers.map(|who| disk.access(&header, who).unwrap()), granted, "{security:?}");
        assert_eq!(disk.access(&header, Requester::Mcp), Ok(Owner));
    }
}

#[test]
fn a_guard_file_made_by_somebody_else_grants_nothing() {
    let (disk, header) = disk_with(Security::Private(name("A/GUARD")));
    save_lines(&disk, "A/GUARD", "OTHER", &["OTHER WRITE"]);
    assert_eq!(disk.access(&header, user("OTHER")), Ok(Access::None));
}

#[test]
fn no_file_is_left_free_by_an_owner_whose_code_is_zeros() {
    let file = NewFile::bytes(b"", "0000000".parse().ok(), TODAY).unwrap();
    assert!(matches!(
        B475::scratch().commit(file.changes(name("A"), false)),
        Err(DiskError::Invalid(_))
    ));
}

#[test]
fn others_may_write_a_public_file_but_not_take_it() {
    let ((disk, header), file) = (disk_with(Security::Public), name("A/B"));
    disk.commit(vec![Change::SetHeader { name: file, header }]).unwrap();
    let (mut emptied, mut taken) = (header, header);
    (emptied.records, taken.owner) = (0, None);
    let commit = |changes| disk.commit_as(user("OTHER"), changes);
    assert_eq!(commit(vec![Change::SetHeader { name: file, header: emptied }]), Ok(()));
    for changes in [
        vec![Change::SetHeader { name: file, header: taken }],
        vec![Change::Remove(file)],
        vec![Change::Rename { from: file, to: name("MINE") }],
        NewFile::bytes(b"", None, TODAY).unwrap().changes(file, true),
    ] {
        assert_eq!(commit(changes), Err(DiskError::InvalidUser(file)));
    }
}
