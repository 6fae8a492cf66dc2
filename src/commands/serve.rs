//! `b5500 serve`: runs the system for callers on its teletype lines.

use std::fs;
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use b5500_disk::{Change, DiskError, FileStore, Pattern};
use b5500_mcp::Timestamp;
use mio::net::TcpListener;
use socket2::SockRef;

use crate::failure::{Failure, Outcome};
use crate::host::channel::{Channel, RunningSystem};
use crate::host::driver::{Driver, Setup};
use crate::host::server::Server;
use crate::installation::{self, Software};
use crate::store::DiskOptions;

/// Enough calls may wait to be answered that a whole class can dial at once.
const BACKLOG: i32 = 1024;

const EXAMPLES: &str = "\
Standard input and output are the operator's SPO; type HELP there. Ctrl-C stops the system.

Examples:
  b5500 serve                      then, elsewhere: b5500 connect
  b5500 serve --listen 0.0.0.0:5500 --config site.ron
  b5500 serve --pace --record sessions";

/// The options of `b5500 serve`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Where to take calls: HOST:PORT, or a port on this host. Port 0 picks a free one
    #[arg(long, default_value = DEFAULT_ADDRESS, value_name = "ADDRESS")]
    listen: String,

    /// A RON file that sets the lines, their pace and the limits
    #[arg(long, alias = "configuration", value_name = "FILE")]
    config: Option<PathBuf>,

    /// Print this many characters a second; alone, a teletype's 10
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "10")]
    pace: Option<u32>,

    /// Record the whole session in a new file in this folder, for `b5500 replay`
    #[arg(long, value_name = "DIRECTORY")]
    record: Option<PathBuf>,

    /// Start a virtual clock, such as "1970-10-22 09:27", that advances with the work done
    #[arg(long, value_name = "TIME")]
    clock: Option<Timestamp>,

    #[command(flatten)]
    disk: DiskOptions,
}

/// Where a system listens, and `b5500 connect` calls, unless told otherwise.
pub const DEFAULT_ADDRESS: &str = "127.0.0.1:5500";

/// Serves until a signal or the operator stops the system.
pub fn run(arguments: Arguments) -> Outcome {
    let mut configuration = installation::configuration(arguments.config.as_deref())?;
    configuration.pace = arguments.pace.unwrap_or(configuration.pace);
    let listener = listen(&arguments.listen)?;
    let address = listener.local_addr()?;

    let path = arguments.disk.path()?;
    if RunningSystem::find(&path).is_ok_and(|system| system.is_some()) {
        return Err(DiskError::InUse(path.display().to_string()).into());
    }
    let disk = Arc::new(arguments.disk.open()?);
    remove_unfinished(disk.as_ref())?;
    let recording = arguments.record.as_deref().map(new_recording).transpose()?;
    let setup = Setup {
        configuration: configuration.clone(),
        clock: arguments.clock,
        software: Software::default(),
    };
    let driver = Driver::new(setup, disk.clone(), recording.as_deref())?;
    let mut server = Server::new(driver, disk.clone(), listener, &configuration)?;
    let _channel = Channel::open(&path, disk, server.mailbox(), recording.is_some())?;

    server.announce(format!("B5500 listening on {address}"));
    let call = if address.to_string() == DEFAULT_ADDRESS {
        String::new()
    } else {
        format!(" {}", dialled(address))
    };
    server.announce(format!(
        "Call it with `b5500 connect{call}` or telnet. This is the SPO: try HELP. Ctrl-C stops."
    ));
    if !address.ip().is_loopback() {
        server.announce(
            "Other hosts can call, and telnet is not encrypted. An SSH tunnel is safer.".into(),
        );
    }
    if let Some(path) = recording {
        server.announce(format!("Recording in {}", path.display()));
    }
    server.run()
}

/// Gives back the room of whatever a killed system was in the middle of writing.
fn remove_unfinished(disk: &dyn FileStore) -> Outcome {
    for (name, header) in disk.list(Pattern::ALL)? {
        if header.is_unfinished(name) {
            disk.commit(vec![Change::Remove(name)])?;
        }
    }
    Ok(())
}

/// The addresses that `HOST:PORT` or a bare port stands for.
pub fn resolve(address: &str) -> Outcome<Vec<SocketAddr>> {
    if let Ok(port) = address.trim_start_matches(':').parse::<u16>() {
        return Ok(vec![(Ipv4Addr::LOCALHOST, port).into()]);
    }
    let found = address.to_socket_addrs().map_err(|error| {
        Failure::host(format!(
            "cannot use the address {address} ({error}); write it as {DEFAULT_ADDRESS}"
        ))
    })?;
    let mut addresses: Vec<_> = found.collect();
    // `localhost` may name both; the default is IPv4.
    addresses.sort_by_key(SocketAddr::is_ipv6);
    Ok(addresses)
}

fn listen(address: &str) -> Outcome<TcpListener> {
    let first = resolve(address)?.first().copied();
    let first = first.ok_or_else(|| Failure::host(format!("{address} has no address")))?;
    let listener = TcpListener::bind(first).map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => Failure::host(format!(
            "cannot listen on {first}: the port is in use; stop what has it, or choose another with --listen"
        )),
        _ => Failure::host(format!("cannot listen on {first}: {error}")),
    })?;
    SockRef::from(&listener).listen(BACKLOG)?;
    Ok(listener)
}

/// The address at which this host reaches a port that listens on `address`.
fn dialled(address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        (Ipv4Addr::LOCALHOST, address.port()).into()
    } else {
        address
    }
}

/// A name in `folder` that no recording has yet.
fn new_recording(folder: &Path) -> Outcome<PathBuf> {
    fs::create_dir_all(folder).map_err(|error| {
        Failure::host(format!("cannot make the folder {}: {error}", folder.display()))
    })?;
    Ok(crate::host::unused_path(folder, &Timestamp::from_host().format("%Y-%m-%d-%H%M%S"), "ron"))
}
