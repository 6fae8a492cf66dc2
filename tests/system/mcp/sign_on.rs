//! Greeting, passwords and time limits.

use b5500_mcp::Password;

use super::*;

fn with_password() -> Core {
    let core = Core::new();
    let hash = Password::new("sesame").hash().unwrap();
    Accounts::on(core.disk.as_ref())
        .set_password(Name::literal("ANN"), Some(hash), Date(0))
        .unwrap();
    core
}

#[test]
fn a_password_is_asked_for_in_secret() {
    let mut core = with_password();
    core.event(1, LineEvent::Connected { local: false });
    let paper = core.type_in(1, "ann\nsesame");
    assert_has(&paper, "AND YOUR PASSWORD-> (secret)\n10/22/70  9:27 AM.\nGOOD MORNING, ANN");
}

#[test]
fn a_password_after_a_mistyped_code_is_secret_too() {
    let paper = with_password().sign_on(1, "anne\nsesame");
    assert_has(&paper, "> (secret)\nTHERE IS NO SUCH USER CODE.");
}

#[test]
fn an_account_without_a_password_is_only_for_the_host() {
    let mut core = Core::new();
    assert!(!core.event(1, LineEvent::Connected { local: false }).contains("GUEST"));
    assert_has(&core.type_in(1, "guest"), "WORKS ONLY ON THE HOST ITSELF");
}

#[test]
fn the_delay_after_a_wrong_password_doubles_and_outlasts_the_call() {
    let mut core = with_password();
    for delay in [500, 1000].map(Duration::from_millis) {
        assert!(core.sign_on(1, "ann\nwrong").ends_with("(secret)\n"));
        assert_eq!(core.system.wake_up(), Some(delay));
        assert!(core.event(1, LineEvent::Break).is_empty());
        core.pass_time(delay);
        assert_has(&core.paper(1), "THAT IS NOT THE PASSWORD.");
    }
    core.sign_on(1, "ann\nwrong");
    core.event(1, LineEvent::Disconnected);
    assert!(!core.sign_on(2, "ann\nsesame").contains("GOOD"));
    core.pass_time(Duration::from_secs(2));
    assert_has(&core.paper(2), "GOOD MORNING");
    assert!(!core.spo.contains("wrong") && !core.spo.contains("sesame"));
}

#[test]
fn a_caller_who_dawdles_or_keeps_failing_is_sent_away() {
    let mut core = Core::new();
    assert_has(&core.sign_on(1, "A\nB\nC\nD\nE"), "TOO MANY TRIES");
    core.event(2, LineEvent::Connected { local: true });
    core.sign_on(3, "GUEST");
    core.pass_time(Duration::from_secs(120));
    assert_eq!(core.hung_up, [station(1), station(2)].into());
    assert_eq!((core.system.wake_up(), core.system.is_ready()), (None, false));
}

#[test]
fn a_user_changes_a_password_only_by_knowing_it() {
    let mut core = with_password();
    core.sign_on(1, "ann\nsesame");
    assert_has(&core.type_in(1, "change password\nwrong\nnew\nnew"), "ERR: NOT CHANGED");
    assert_has(&core.type_in(1, "change password\nsesame\nnew\nnew"), "PASSWORD IS CHANGED");
    assert_has(&core.type_in(1, "hello\nann\nnew"), "GOOD MORNING");
    assert_has(&core.sign_on(2, "guest\nchange password"), "ERR: GUEST IS SHARED");
}
