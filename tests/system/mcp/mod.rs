//! The MCP's core on a scratch disk, driven with no sockets, threads or real time.

mod decks;
mod fuzz;
mod gtl_terminal;
mod operator;
mod security;
mod sign_on;
mod terminal;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use apl_b5500::Apl;
use b5500_datacomm::{LineEvent, LineOrder, Station};
use b5500_disk::{B475, Date, FileStore, Name};
use b5500_gtl::{GtlIntrinsics, Language};
use b5500_mcp::{
    Account, Accounts, Clock, Configuration, DeckId, DeckReport, Input, Installation, Output,
    System, Timestamp,
};

/// The slices after which the system is left, if a job is still computing.
const PATIENCE: usize = 100;

/// A program that never ends.
const ENDLESS: &str = "BEGIN LABEL L; L: GO TO L END.";

/// A program that prints one line.
fn printing(text: &str) -> String {
    format!("BEGIN FILE OUT LINE 1 (1, 15); WRITE(LINE, <\"{text}\">) END.")
}

/// A deck that compiles and runs a program, with some parameter cards.
fn job(name: &str, cards: &str, program: &str) -> String {
    format!("?COMPILE {name} ALGOL\n{cards}\n?DATA\n{program}\n?END\n")
}

fn station(number: usize) -> Station {
    Station::from_number(number).unwrap()
}

#[track_caller]
fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "{wanted:?} is not in:\n{text}");
}

/// What has come of a deck so far.
#[derive(Debug, Default)]
struct Submitted {
    messages: String,
    listings: String,
    success: Option<bool>,
}

/// A teletype.
#[derive(Default)]
struct Teletype {
    paper: String,
    keys: VecDeque<String>,
    /// Whether a line has been asked for, and whether as a secret.
    asked: Option<bool>,
}

struct Core {
    system: System,
    disk: Arc<B475>,
    time: Timestamp,
    teletypes: BTreeMap<Station, Teletype>,
    hung_up: BTreeSet<Station>,
    spo: String,
    decks: Vec<Submitted>,
    stopped: bool,
}

impl Core {
    /// A system with the accounts GUEST, ANN and BOB, which have no passwords.
    fn new() -> Core {
        Core::configured(|_| {})
    }

    fn configured(configure: impl FnOnce(&mut Configuration)) -> Core {
        let disk = Arc::new(B475::scratch());
        let accounts = ["ANN", "BOB"].map(|code| Account::new(Name::literal(code)));
        Accounts::on(disk.as_ref()).add(accounts, Date(0)).unwrap();
        let mut configuration = Configuration::default();
        configure(&mut configuration);
        let time = "1970-10-22 09:27".parse().unwrap();
        let software = Installation::default()
            .with_compiler(Arc::new(Language::Algol))
            .with_compiler(Arc::new(Language::Gtl))
            .with_intrinsics(Arc::new(GtlIntrinsics))
            .with_subsystem(Apl::new(Default::default()));
        Core {
            system: System::new(configuration, Clock::new(time, None), disk.clone(), software),
            disk,
            time,
            teletypes: BTreeMap::new(),
            hung_up: BTreeSet::new(),
            spo: String::new(),
            decks: Vec::new(),
            stopped: false,
        }
    }

    fn accept(&mut self, input: Input) {
        self.system.accept(input);
        self.run(PATIENCE);
    }

    /// Runs until nothing more happens, or for so many slices after the last output.
    fn run(&mut self, slices: usize) {
        let mut quiet = 0;
        while quiet < slices {
            let (errands, outputs) = (self.system.take_errands(), self.system.take_outputs());
            let is_quiet = errands.is_empty() && outputs.is_empty();
            outputs.into_iter().for_each(|output| self.carry_out(output));
            errands.into_iter().for_each(|errand| self.system.accept(errand.run()));
            if !self.type_ahead() && is_quiet && !self.system.is_ready() {
                return;
            }
            quiet = if is_quiet { quiet + 1 } else { 0 };
            self.system.run_slice();
        }
    }

    fn carry_out(&mut self, output: Output) {
        match output {
            Output::Line(station, order) => {
                let teletype = self.teletypes.get_mut(&station).unwrap();
                match order {
                    LineOrder::Write(text) => teletype.paper += &text,
                    LineOrder::Read { secret } => teletype.asked = Some(secret),
                    LineOrder::CancelRead => teletype.asked = None,
                    LineOrder::Disconnect => _ = self.hung_up.insert(station),
                    _ => {}
                }
            }
            Output::Spo(line) => self.spo += &format!("{line}\n"),
            Output::Deck(DeckId(number), report) => {
                let deck = &mut self.decks[number as usize];
                assert_eq!(deck.success, None, "{report:?} came after the end");
                match report {
                    DeckReport::Message(text) => deck.messages += &format!("{text}\n"),
                    DeckReport::Listing { text, .. } => deck.listings += &text,
                    DeckReport::Finished { success } => deck.success = Some(success),
                    other => panic!("{other:?}"),
                }
            }
            Output::Stopped => self.stopped = true,
            other => panic!("{other:?}"),
        }
    }

    /// Gives each line that has been asked for, marked `> ` on the paper, and says if there was any.
    fn type_ahead(&mut self) -> bool {
        let mut any = false;
        for (station, teletype) in self.teletypes.iter_mut().filter(|(_, it)| !it.keys.is_empty()) {
            if let Some(secret) = teletype.asked.take() {
                let line = teletype.keys.pop_front().unwrap();
                teletype.paper += &format!("> {}\n", if secret { "(secret)" } else { &line });
                self.system.accept(Input::Line(*station, LineEvent::Typed(line)));
                any = true;
            }
        }
        any
    }

    fn pass_time(&mut self, interval: Duration) {
        self.time = self.time.after(interval);
        self.accept(Input::Clock(self.time));
    }

    /// What has been printed on a line since this was last asked.
    fn paper(&mut self, number: usize) -> String {
        std::mem::take(&mut self.teletypes.get_mut(&station(number)).unwrap().paper)
    }

    fn event(&mut self, number: usize, event: LineEvent) -> String {
        let teletype = self.teletypes.entry(station(number)).or_default();
        if !matches!(event, LineEvent::Full | LineEvent::Room) {
            (teletype.asked, teletype.keys) = (None, VecDeque::new());
            self.hung_up.remove(&station(number));
        }
        self.accept(Input::Line(station(number), event));
        self.paper(number)
    }

    fn sign_on(&mut self, number: usize, code: &str) -> String {
        self.event(number, LineEvent::Connected { local: true });
        self.type_in(number, code)
    }

    /// Types some lines, and gives the paper.
    fn type_in(&mut self, number: usize, lines: &str) -> String {
        let teletype = self.teletypes.get_mut(&station(number)).unwrap();
        teletype.keys.extend(lines.split('\n').map(str::to_owned));
        self.run(PATIENCE);
        self.paper(number)
    }

    /// Types what follows each `> ` in `paper`, and checks that the same paper comes out.
    #[track_caller]
    fn check(&mut self, number: usize, paper: &str) {
        let typed = paper.lines().filter_map(|line| Some(line.split_once("> ")?.1));
        let printed = self.type_in(number, &typed.collect::<Vec<_>>().join("\n"));
        let wanted = paper.strip_prefix('\n').unwrap_or(paper);
        assert!(
            printed == wanted,
            "{}",
            similar::TextDiff::from_lines(wanted, &printed).unified_diff()
        );
    }

    /// Types on the SPO, and gives what it then prints.
    fn operator(&mut self, line: &str) -> String {
        self.spo.clear();
        self.accept(Input::Spo(line.to_owned()));
        self.spo.clone()
    }

    fn submit_as(&mut self, user: Option<&str>, cards: &str) -> &Submitted {
        let (id, name) = (DeckId(self.decks.len() as u64), "test.card".to_owned());
        self.decks.push(Submitted::default());
        let cards = cards.lines().map(str::to_owned).collect();
        self.accept(Input::Deck { id, name, user: user.map(Name::literal), cards });
        self.decks.last().unwrap()
    }

    fn submit(&mut self, cards: &str) -> &Submitted {
        self.submit_as(None, cards)
    }

    /// The listings of cards that must succeed.
    #[track_caller]
    fn listings(&mut self, cards: &str) -> String {
        let deck = self.submit(cards);
        assert_eq!(deck.success, Some(true), "{deck:#?}");
        deck.listings.clone()
    }

    /// The messages about cards that must fail.
    #[track_caller]
    fn complaints(&mut self, cards: &str) -> String {
        let deck = self.submit(cards);
        assert_eq!(deck.success, Some(false), "{deck:#?}");
        deck.messages.clone()
    }

    /// Puts a text file on the disk.
    fn put_file(&self, name: &str, owner: &str, lines: &[&str]) {
        let file = b5500_disk::NewFile::lines(lines, Some(Name::literal(owner)), Date(0)).unwrap();
        self.disk.commit(file.changes(name.parse().unwrap(), true)).unwrap();
    }

    fn file(&self, name: &str) -> Option<Vec<String>> {
        self.disk.read_lines(name.parse().unwrap()).ok()
    }
}
