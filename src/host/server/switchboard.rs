//! The telephone side of the system: the listening port, and a connection for each B487 line.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use b5500_datacomm::{Control, LineEvent, LineOrder, LineSettings, Station};
use mio::event::Event;
use mio::net::TcpListener;
use mio::{Interest, Registry, Token};

use super::departures::Departures;
use super::socket::Socket;
use super::{FIRST_CALL, LISTENER};

const ALL_BUSY: &str = "ALL LINES ARE BUSY. PLEASE CALL AGAIN LATER.\r\n";
/// The wait after the host has refused to accept a call, as when it is out of open files.
const RETRY_INTERVAL: Duration = Duration::from_millis(100);

struct Call {
    token: Token,
    socket: Socket,
    wake_at: Option<Duration>,
}

pub(super) struct Switchboard {
    registry: Registry,
    /// Gone once the system is shutting down.
    listener: Option<TcpListener>,
    /// When to look for a new call, if one may be waiting.
    answer_at: Option<Duration>,
    control: Control,
    calls: BTreeMap<Station, Call>,
    stations: BTreeMap<Token, Station>,
    departures: Departures,
    next_token: Token,
    started: Instant,
}

impl Switchboard {
    pub(super) fn new(
        registry: &Registry,
        mut listener: TcpListener,
        settings: LineSettings,
    ) -> io::Result<Switchboard> {
        registry.register(&mut listener, LISTENER, Interest::READABLE)?;
        Ok(Switchboard {
            registry: registry.try_clone()?,
            listener: Some(listener),
            answer_at: None,
            control: Control::new(settings),
            calls: BTreeMap::new(),
            stations: BTreeMap::new(),
            departures: Departures::default(),
            next_token: FIRST_CALL,
            started: Instant::now(),
        })
    }

    /// Takes note of what the host says about the port or a connection.
    pub(super) fn note(&mut self, event: &Event) {
        if event.token() == LISTENER {
            self.answer_at = Some(Duration::ZERO);
        } else if let Some(&station) = self.stations.get(&event.token()) {
            self.calls.entry(station).and_modify(|call| call.socket.note(event));
            self.control.flag(station);
        } else {
            self.departures.note(event);
        }
    }

    /// Answers one waiting call, and gives its station unless all lines are busy.
    pub(super) fn answer(&mut self) -> Option<(Station, LineEvent)> {
        let now = self.now();
        self.answer_at.filter(|&time| time <= now)?;
        let (mut stream, address) = match self.listener.as_ref()?.accept() {
            Ok(call) => call,
            Err(error) => {
                self.answer_at = (error.kind() != ErrorKind::WouldBlock).then(|| {
                    tracing::warn!("cannot answer a call: {error}");
                    now + RETRY_INTERVAL
                });
                return None;
            }
        };
        let token = self.next_token;
        self.next_token.0 += 1;
        self.registry.register(&mut stream, token, Interest::READABLE | Interest::WRITABLE).ok()?;
        let mut socket = Socket::new(stream);
        let Some(station) = self.control.answer() else {
            tracing::info!("a call from {address} finds all lines busy");
            socket.close_with(ALL_BUSY);
            self.departures.add(token, socket, None, now);
            return None;
        };
        tracing::info!("a call from {address} is on station {}", station.number());
        self.calls.insert(station, Call { token, socket, wake_at: None });
        self.stations.insert(token, station);
        Some((station, LineEvent::Connected { local: address.ip().to_canonical().is_loopback() }))
    }

    /// Takes no more calls.
    pub(super) fn close_port(&mut self) {
        (self.listener, self.answer_at) = (None, None);
    }

    /// The stations on which something has happened, or is due to.
    pub(super) fn interrogate(&mut self) -> Vec<Station> {
        let now = self.now();
        self.departures.attend(now);
        for (&station, call) in &self.calls {
            if call.wake_at.is_some_and(|time| time <= now) {
                self.control.flag(station);
            }
        }
        self.control.interrogate()
    }

    /// Moves a station's bytes both ways, and gives the next thing that the system must hear of.
    /// A line that may have more to do is flagged for the next turn.
    pub(super) fn attend(&mut self, station: Station) -> Option<LineEvent> {
        let now = self.now();
        let (call, line) = (self.calls.get_mut(&station)?, self.control.line(station)?);
        call.socket.receive(line);
        if call.socket.has_failed() {
            line.dropped();
        }
        let event = line.next_event(now);
        let sent = call.socket.transmit(line, now);
        call.wake_at = line.wake_at();
        let can_receive = call.socket.may_have_input() && line.wants_input();
        if event == Some(LineEvent::Disconnected) {
            self.obey(station, LineOrder::Disconnect);
        } else if can_receive || sent || event.is_some() || call.socket.has_failed() {
            self.control.flag(station);
        }
        event
    }

    pub(super) fn obey(&mut self, station: Station, order: LineOrder) {
        let hanging_up = order == LineOrder::Disconnect;
        let Some(line) = self.control.line(station) else { return };
        line.obey(order);
        self.control.flag(station);
        if hanging_up && let Some(Call { token, socket, .. }) = self.calls.remove(&station) {
            self.stations.remove(&token);
            self.departures.add(token, socket, self.control.release(station), self.now());
        }
    }

    pub(super) fn hang_up_all(&mut self) {
        Station::all().for_each(|station| self.obey(station, LineOrder::Disconnect));
    }

    /// Whether any call that has been hung up still has output to send.
    pub(super) fn is_saying_goodbye(&self) -> bool {
        self.departures.are_printing()
    }

    /// How long the event loop may sleep, as far as the lines are concerned.
    pub(super) fn wake_up(&self) -> Option<Duration> {
        if self.control.wants_attention() {
            return Some(Duration::ZERO);
        }
        let lines = self.calls.values().map(|call| call.wake_at);
        let first = lines.chain([self.answer_at, self.departures.wake_at()]).flatten().min()?;
        Some(first.saturating_sub(self.now()))
    }

    fn now(&self) -> Duration {
        self.started.elapsed()
    }
}
