//! `b5500 user`, on a disk and through a running system.

use crate::support::Site;

#[test]
fn accounts_are_added_listed_and_removed() {
    let site = Site::new();
    site.run(&["user", "add", "ann", "--phrase", "Room 12", "--supervisor"]).success();
    site.run(&["user", "add", "bob", "ann"]).failure(2, "there is already an account ANN");
    site.run(&["user", "add", "student1", "student2"]).failure(2, "only seven characters");
    site.run(&["user", "add", "a/b"]).failure(2, "letters and digits");
    site.run(&["user", "password", "ann"]).failure(2, "no password was given");
    site.run(&["user", "remove", "guest", "bob"]).failure(2, "there is no account BOB");
    site.run(&["user", "remove", "guest"]).success();
    assert_eq!(
        site.run(&["user", "list"]).success(),
        "ANN      supervisor  no password  ROOM 12\n"
    );
}

#[test]
fn a_running_system_admits_a_new_user_at_once() {
    let site = Site::new();
    let server = site.serve(&[]);
    site.run(&["user", "add", "ann"]).success();
    site.run_with_input(&["user", "password", "ann"], "open sesame\n").success();
    let mut caller = server.call();
    caller.ask("ann", "PASSWORD-");
    assert!(!caller.ask("open sesame", "YOU HAVE STATION").contains("sesame"));
    server.stop();
    let image = std::fs::read(site.path("b5500.disk")).unwrap();
    assert!(!image.windows(6).any(|bytes| bytes == b"sesame"));
}
