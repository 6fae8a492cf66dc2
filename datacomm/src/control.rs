//! The B249 data transmission control, and the 15 B487 terminal units on it.

use crate::station::{BUFFERS, UNITS};
use crate::{Line, LineSettings, Station};

/// A B487: sixteen buffers, each with a flag that asks for the system's attention.
#[derive(Debug, Default)]
struct TerminalUnit {
    lines: [Option<Box<Line>>; BUFFERS as usize],
    attention: u16,
}

/// The B249: every line of the system, by station.
#[derive(Debug)]
pub struct Control {
    settings: LineSettings,
    units: [TerminalUnit; UNITS as usize],
}

impl Control {
    /// A control with nobody connected.
    pub fn new(settings: LineSettings) -> Control {
        Control { settings, units: Default::default() }
    }

    /// Gives a new caller the first free line, or nothing if all are busy.
    pub fn answer(&mut self) -> Option<Station> {
        let mut in_service = Station::all().take(self.settings.count);
        let station = in_service.find(|&station| self.place(station).is_none())?;
        *self.place(station) = Some(Box::new(Line::answer(station, self.settings)));
        self.flag(station);
        Some(station)
    }

    /// The call on a station, if there is one.
    pub fn line(&mut self, station: Station) -> Option<&mut Line> {
        self.place(station).as_deref_mut()
    }

    /// Frees a station for the next caller. The call may still have output to send.
    pub fn release(&mut self, station: Station) -> Option<Line> {
        self.place(station).take().map(|line| *line)
    }

    /// Notes that something has happened on a station.
    pub fn flag(&mut self, station: Station) {
        self.unit(station).attention |= 1 << station.buffer();
    }

    /// Whether any station is flagged.
    pub fn wants_attention(&self) -> bool {
        self.units.iter().any(|unit| unit.attention != 0)
    }

    /// The flagged stations, whose flags are then cleared. Each comes once however busy it is, so
    /// a caller who floods gets no more turns than the others.
    pub fn interrogate(&mut self) -> Vec<Station> {
        let mut stations = Vec::new();
        for (number, unit) in (1..).zip(&mut self.units) {
            while unit.attention != 0 {
                let buffer = unit.attention.trailing_zeros() as u8;
                unit.attention &= !(1 << buffer);
                stations.extend(Station::from_address(number, buffer));
            }
        }
        stations
    }

    fn unit(&mut self, station: Station) -> &mut TerminalUnit {
        &mut self.units[usize::from(station.unit() - 1)]
    }

    fn place(&mut self, station: Station) -> &mut Option<Box<Line>> {
        &mut self.unit(station).lines[usize::from(station.buffer())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn caller_241_waits_for_a_line_to_be_freed() {
        let mut control = Control::new(LineSettings::default());
        let answered: Vec<_> = std::iter::from_fn(|| control.answer()).collect();
        assert_eq!(answered, Station::all().collect::<Vec<_>>());
        assert_eq!(control.interrogate(), answered);
        assert!(!control.wants_attention());

        assert!(control.release(answered[100]).is_some());
        assert_eq!(control.answer(), Some(answered[100]));
        assert_eq!(control.interrogate(), [answered[100]]);
    }
}
