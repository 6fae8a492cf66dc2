//! What a newcomer meets first: the bare command, its help, and the built-in examples.

use std::fs;
use std::process::Stdio;

use crate::support::Site;

#[test]
fn the_bare_command_says_what_to_try() {
    assert!(Site::new().run(&[]).success().contains("b5500 examples run derivative"));
}

#[test]
fn every_help_has_an_example_and_no_colour() {
    let (site, mut pending) = (Site::new(), vec![Vec::<String>::new()]);
    while let Some(command) = pending.pop() {
        let words: Vec<&str> = command.iter().map(String::as_str).chain(["--help"]).collect();
        let help = site.run(&words).success();
        let is_example = |line: &str| {
            line.starts_with("  ") && line.contains(&format!("b5500 {}", command.join(" ")))
        };
        assert!(help.lines().any(is_example) && !help.contains('\x1b'), "{help}");
        let commands = help.split_once("Commands:\n").map_or("", |(_, rest)| rest).lines();
        let names = commands
            .map_while(|line| line.split_whitespace().next())
            .filter(|&name| name != "help");
        pending.extend(names.map(|name| [command.clone(), vec![name.to_owned()]].concat()));
    }
}

#[test]
fn every_example_is_built_in_and_runs_without_touching_the_disk() {
    let site = Site::new();
    let listed = site.run(&["examples"]).success();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let (path, name) =
            file.map(|file| (file.path(), file.file_name().into_string().unwrap())).unwrap();
        assert!(listed.contains(&name), "{name} is not listed");
        assert_eq!(
            site.run(&["examples", "show", &name]).success(),
            fs::read_to_string(path).unwrap()
        );
        assert!(
            !site
                .run_with_input(&["examples", "run", &name], "2 * 3\nTWO WORDS\n")
                .success()
                .is_empty()
        );
    }
    assert_eq!(fs::read_dir(site.path("")).unwrap().count(), 0);
}

#[test]
fn the_gtl_examples_give_their_answers() {
    let site = Site::new();
    let run = |name, input: &str| site.run_with_input(&["examples", "run", name], input).success();
    assert!(run("derivative", "").contains("D/DX (* X X) = (+ X X)\n"));
    assert!(run("roots", "").contains("   2+:3\n   1+:2\n   1-:2\n   2-:3\n"));
    assert!(
        run("calculator", "2 * (3 + 4)\n1 +\n-1-2/8\n")
            .ends_with("14\nI CANNOT WORK THAT OUT\n-1.25\n")
    );
}

#[test]
fn a_wrong_or_doubtful_name_is_explained() {
    let site = Site::new();
    site.run(&["examples", "run", "chess"]).failure(2, "there is no example chess");
    site.run(&["examples", "show", "primes"]).failure(2, "primes.apl or primes.card");
}

#[test]
fn saving_the_examples_replaces_nothing() {
    let site = Site::new();
    site.write("life.apl", "MINE");
    site.run(&["examples", "save", "."]).success();
    assert_eq!(site.read("life.apl"), "MINE");
    assert!(site.read("roots.gtl").contains("COMPLEX"));
}

#[test]
fn completions_and_man_pages_follow_the_command_line() {
    let site = Site::new();
    assert!(site.run(&["completions", "bash"]).success().contains("--listen"));
    assert!(site.run(&["man"]).success().contains(".TH b5500 1"));
    site.run(&["man", "pages"]).success();
    assert!(site.read("pages/b5500-disk-import.1").contains("record"));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let site = Site::new();
    site.write("endless.gtl", "BEGIN FILE REMOTE; WHILE TRUE DO PRINT 1 END.");
    site.write("long.apl", "IOTA 1000000");
    for command in
        [["run", "endless.gtl"], ["apl", "long.apl"], ["completions", "zsh"], ["disk", "list"]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let finished = site
            .command(&command)
            .stdin(Stdio::null())
            .stdout(writer)
            .stderr(Stdio::piped())
            .output()
            .unwrap();
        assert_eq!((finished.status.code(), finished.stderr), (Some(0), Vec::new()), "{command:?}");
    }
}
