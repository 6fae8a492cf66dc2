//! `b5500 submit`: puts decks in the card reader and hands back their listings.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::thread;

use b5500_disk::Name;
use b5500_mcp::{Accounts, DeckId, DeckReport, Input, Output, Timestamp};

use crate::failure::{Failure, Outcome, tell};
use crate::host::channel::{Deck, RunningSystem};
use crate::host::driver::{Driver, Setup};
use crate::host::unused_path;
use crate::installation::{self, Software};
use crate::store::DiskOptions;

const EXAMPLES: &str = "\
Listings go to standard output and the MCP's messages to standard error. Each file starts when the
one before it has finished.

Examples:
  b5500 submit payroll.card
  b5500 submit --output listings --user SMITH build.card test.card";

/// The options of `b5500 submit`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files of cards with `?` control cards, or - for standard input
    #[arg(required = true, value_name = "DECK")]
    decks: Vec<PathBuf>,

    /// Save each job's listing in this folder instead of printing it
    #[arg(long, short, value_name = "DIRECTORY")]
    output: Option<PathBuf>,

    /// If no system is running: a RON file of limits, as for `b5500 serve`
    #[arg(long, alias = "configuration", value_name = "FILE")]
    config: Option<PathBuf>,

    /// If no system is running: start a virtual clock, such as "1970-10-22 09:27"
    #[arg(long, value_name = "TIME")]
    clock: Option<Timestamp>,

    #[command(flatten)]
    disk: DiskOptions,
}

/// Runs the decks on the running system if there is one, or else on a system of their own.
pub fn run(arguments: Arguments) -> Outcome {
    // GUEST is whom a deck runs as anyway, unless its own ?USER card says otherwise.
    let user = Some(arguments.disk.user).filter(|&user| user != Name::GUEST);
    let read = |path: &PathBuf| {
        let cards = crate::input::read_lines(path)?;
        Ok(Deck { name: crate::input::name(path), user, cards })
    };
    let decks = arguments.decks.iter().map(read).collect::<Outcome<Vec<_>>>()?;
    submit(&arguments, decks)
}

/// Runs the decks that a program has zipped, as if they had been submitted.
pub fn run_decks(decks: Vec<Deck>, disk: &DiskOptions, clock: Option<Timestamp>) -> Outcome {
    // A running system has a clock of its own.
    let is_alone = RunningSystem::find(&disk.path()?)?.is_none();
    let (disk, clock) = (disk.clone(), clock.filter(|_| is_alone));
    submit(&Arguments { decks: Vec::new(), output: None, config: None, clock, disk }, decks)
}

fn submit(arguments: &Arguments, decks: Vec<Deck>) -> Outcome {
    let mut printer = Printer::new(arguments.output.clone())?;
    let path = arguments.disk.path()?;
    if RunningSystem::find(&path)?.is_none() {
        run_alone(arguments, decks, &mut printer)?;
    } else if arguments.clock.is_some() || arguments.config.is_some() {
        return Err(Failure::host(format!(
            "a system is running on {}, with its own clock and limits; leave out --clock and --config",
            path.display()
        )));
    } else {
        for deck in decks {
            let system = RunningSystem::find(&path)?;
            let system = system.ok_or_else(|| Failure::host("the running system has stopped"))?;
            system.submit(deck)?;
            while !printer.print(system.next_report()?)? {}
        }
    }
    if printer.all_succeeded { Ok(()) } else { Err(Failure::Program) }
}

fn run_alone(arguments: &Arguments, decks: Vec<Deck>, printer: &mut Printer) -> Outcome {
    let configuration = installation::configuration(arguments.config.as_deref())?;
    let setup = Setup { configuration, clock: arguments.clock, software: Software::default() };
    let disk = arguments.disk.lazy();
    // A disk that cannot be opened is the host's failure, and no deck's.
    Accounts::on(disk.as_ref()).list()?;
    let mut driver = Driver::new(setup, disk.clone(), None)?;
    driver.accept(Input::SpoEnded);
    for (number, Deck { name, user, cards }) in (1..).zip(decks) {
        driver.accept(Input::Deck { id: DeckId(number), name, user, cards });
        run_deck(&mut driver, printer)?;
    }
    Ok(disk.barrier().wait()?)
}

/// Runs until the deck has finished, and so has any other that it started.
fn run_deck(driver: &mut Driver, printer: &mut Printer) -> Outcome {
    let mut finished = false;
    loop {
        for output in driver.step() {
            if let Output::Deck(_, report) = output {
                finished |= printer.print(report)?;
            }
        }
        match driver.wake_up() {
            _ if driver.is_ready() => {}
            _ if finished => return Ok(()),
            Some(interval) => thread::sleep(interval),
            None => return Err(Failure::host("the deck waits for something that cannot happen")),
        }
    }
}

/// Where the reports on the decks go.
struct Printer {
    folder: Option<PathBuf>,
    all_succeeded: bool,
}

impl Printer {
    fn new(folder: Option<PathBuf>) -> Outcome<Printer> {
        if let Some(folder) = &folder {
            fs::create_dir_all(folder).map_err(|error| {
                Failure::host(format!("cannot make the folder {}: {error}", folder.display()))
            })?;
        }
        Ok(Printer { folder, all_succeeded: true })
    }

    /// Passes a report on, and says whether it was the deck's last.
    fn print(&mut self, report: DeckReport) -> Outcome<bool> {
        match report {
            DeckReport::Message(text) => tell!("{text}"),
            DeckReport::Listing { job, text } => self.list(&job, &text)?,
            DeckReport::Finished { success } => {
                self.all_succeeded &= success;
                return Ok(true);
            }
            _ => {}
        }
        Ok(false)
    }

    fn list(&self, job: &str, text: &str) -> Outcome {
        let Some(folder) = &self.folder else {
            let mut paper = io::stdout().lock();
            return Ok(paper.write_all(text.as_bytes()).and_then(|()| paper.flush())?);
        };
        // A card chooses the job's name, so nothing but its letters and digits reaches the host.
        let stem = job.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
        let path = unused_path(folder, &stem, "lst");
        fs::write(&path, text)
            .map_err(|error| Failure::host(format!("cannot write {}: {error}", path.display())))?;
        tell!("The listing of {job} is in {}", path.display());
        Ok(())
    }
}
